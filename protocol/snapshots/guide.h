// A guide lets a list be predicted from its neighbours in space, as a grid is from the items to
// its left and above. Each item has `width` words. A word holds how far back a neighbour is in its
// upper 20 bits, and the neighbour's weight, in signed 256ths, in its lower 12.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { GUIDE_WIDTH_LIMIT = 16, GUIDE_DISTANCE_LIMIT = (1 << 20) - 1, GUIDE_WEIGHT_LIMIT = 2047 };

static inline uint32_t guide_word(uint32_t distance, int weight) {
  return distance << 12 | ((uint32_t)weight & 0xfff);
}

static inline uint32_t guide_distance(uint32_t word) {
  return word >> 12;
}

static inline int32_t guide_weight(uint32_t word) {
  return (int32_t)(word << 20) >> 20;
}

// Every neighbour comes earlier; an unused word is 0.
static inline bool guide_is_valid(const uint32_t *guide, uint32_t count, uint32_t width) {
  if (width < 1 || width > GUIDE_WIDTH_LIMIT)
    return false;
  for (uint32_t item = 0; item < count; item++)
    for (uint32_t k = 0; k < width; k++, guide++)
      if (*guide && (guide_distance(*guide) < 1 || guide_distance(*guide) > item))
        return false;
  return true;
}
