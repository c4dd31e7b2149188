// Reads Gray codes from pictures of a projector's stripes. It needs no C library, as the pages'
// reader is built from it too.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { GRAY_CODE_BIT_LIMIT = 16 };

// Takes the next bit of `count` pixels, the highest first, from a pattern and its inverse. `codes`
// and `doubts` start as zeros. A bit is in doubt where the two pictures hardly differ.
void gray_code_add(const uint8_t *pattern, const uint8_t *inverse, size_t count, uint16_t *codes,
                   uint16_t *doubts);

// Writes each pixel's stripe, counted from 0 and below `size`, to every second float of `places`.
// Where the finest stripes are too blurred to read, it is the middle of those that remain. It is
// NaN where the projector's light does not fall.
void gray_code_finish(const uint16_t *codes, const uint16_t *doubts, size_t count, int bits,
                      uint32_t size, float *places);

// `map` has x and y for each pixel. Both become NaN where one is, and where too few neighbours lie
// within `reach` of them, as noise and glints do not. `keep` is space for a byte a pixel.
void gray_code_drop_strays(float *map, uint32_t width, uint32_t height, float reach, uint8_t *keep);
