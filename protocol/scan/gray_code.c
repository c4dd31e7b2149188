#include "protocol/scan/gray_code.h"

#include "protocol/codec/vectors.h"

enum {
  LEAST_DIFFERENCE = 5, // of 255
  // Light that has bounced off another surface shows only the widest stripes.
  MOST_BLURRED_BITS = 5,
  // A pixel on a stripe's edge is in doubt of that one bit, and a wide pixel of one more.
  MOST_OTHER_DOUBTS = 2,
  FEWEST_NEIGHBOURS = 2, // of four
};

EXPORTED("add")
void gray_code_add(const uint8_t *restrict pattern, const uint8_t *restrict inverse, size_t count,
                   uint16_t *restrict codes, uint16_t *restrict doubts) {
  for (size_t i = 0; i < count; i++) {
    int16_t difference = (int16_t)(pattern[i] - inverse[i]);
    // Each binary digit is the one before it, turned over if the Gray code's is set.
    codes[i] = (uint16_t)(codes[i] << 1 | ((codes[i] & 1) ^ (difference > 0)));
    doubts[i] = (uint16_t)(doubts[i] << 1 |
                           ((difference < LEAST_DIFFERENCE) & (difference > -LEAST_DIFFERENCE)));
  }
}

EXPORTED("finish")
void gray_code_finish(const uint16_t *codes, const uint16_t *doubts, size_t count, int bits,
                      uint32_t size, float *places) {
  int most_blurred = bits / 2 < MOST_BLURRED_BITS ? bits / 2 : MOST_BLURRED_BITS;
  for (size_t i = 0; i < count; i++) {
    int blurred = __builtin_ctz(~(uint32_t)doubts[i]);
    uint32_t others = (uint32_t)doubts[i] >> blurred;
    for (int k = 0; k < MOST_OTHER_DOUBTS; k++)
      others &= others - 1;
    uint32_t first = (uint32_t)codes[i] >> blurred << blurred, end = first + (1U << blurred);
    places[2 * i] = blurred > most_blurred || others || first >= size
                        ? __builtin_nanf("")
                        : (float)(first + (end < size ? end : size) - 1) / 2;
  }
}

static inline int is_near(const float *a, const float *b, float reach) {
  return (__builtin_fabsf(a[0] - b[0]) <= reach) & (__builtin_fabsf(a[1] - b[1]) <= reach);
}

EXPORTED("dropStrays")
void gray_code_drop_strays(float *map, uint32_t width, uint32_t height, float reach,
                           uint8_t *keep) {
  size_t pitch = 2 * (size_t)width;
  for (size_t y = 0; y < height; y++)
    for (size_t x = 0; x < width; x++) {
      const float *at = map + y * pitch + 2 * x;
      int near = (x > 0 && is_near(at, at - 2, reach)) +
                 (x + 1 < width && is_near(at, at + 2, reach)) +
                 (y > 0 && is_near(at, at - pitch, reach)) +
                 (y + 1 < height && is_near(at, at + pitch, reach));
      keep[y * width + x] = near >= FEWEST_NEIGHBOURS;
    }
  for (size_t i = 0; i < (size_t)width * height; i++)
    if (!keep[i])
      map[2 * i] = map[2 * i + 1] = __builtin_nanf("");
}
