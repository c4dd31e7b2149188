// zfp, the usual compressor for smooth floats, at the same largest error as the codec.
#pragma once

#include <stddef.h>

struct zfp_result {
  size_t bytes;
  double seconds; // to compress
};

// zfp keeps well inside its tolerance, so this takes the loosest one whose real error is within
// `error`. With `rows` 0 the values are a list.
struct zfp_result zfp_at_error(const float *values, size_t columns, size_t rows, double error);
