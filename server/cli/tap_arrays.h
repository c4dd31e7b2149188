// The arrays that `tap` has decoded, written out in their channels' own units.
#pragma once

#include "protocol/codec/decoder.h"
#include "protocol/surface/rebuilder.h"
#include "server/stream/video/video_decoder.h"

// With `video`, pictures are taken from it. What was not sent is written as NaN. With no folder,
// nothing is written. Adds the arrays' size as floats to `raw_bytes`.
bool tap_take_arrays(const struct decoder *decoder, const struct video_decoder *video,
                     struct rebuilder *rebuilder, const char *folder, uint64_t *raw_bytes,
                     struct error *error);
