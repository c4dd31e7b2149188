// Exclusive prefix sums of 32-bit words, on the GPU. Sums wrap round at 2^32.
#pragma once

#include "sim/gpu/kernel.h"

enum { SCAN_LEVEL_LIMIT = 6 };

// The context owns all that it holds.
struct scan {
  struct kernel *add_up, *spread;
  GLuint levels[SCAN_LEVEL_LIMIT]; // sums of runs of the values, of runs of those, and so on
  GLuint zero;
  uint32_t capacity;
};

// For lists of up to `capacity` values.
void scan_init(struct scan *scan, struct gpu *gpu, uint32_t capacity);

// sums[i] becomes values[0] + ... + values[i - 1] for each i from 0 to `count`, so `sums` needs
// count + 1 words, and sums[count] is the total. The two may be the same buffer.
void scan_run(const struct scan *scan, GLuint values, GLuint sums, uint32_t count);
