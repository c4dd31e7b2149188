// The plain way to send quantised frames: the difference from the last one, and zstd. Like the
// codec, it folds the sign in, and splits the bytes into as few planes as will do.
#pragma once

#include <stddef.h>
#include <stdint.h>

struct difference_result {
  size_t bytes;
  double seconds;
};

// Its size is the best of several levels of zstd, and its time is that of the fastest.
struct difference_result pack_difference(const int32_t *now, const int32_t *last, size_t count);
