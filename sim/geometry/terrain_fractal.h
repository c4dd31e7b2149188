// Invented land, from rolling hills to river-cut mountains.
#pragma once

#include "sim/geometry/height_field.h"

struct fractal_land {
  double hills;     // along the longer side
  double roughness; // the height of each octave of detail over the one before
  double erosion;   // 0 for plain noise, 1 for land shaped by rivers alone
  double valley;    // width of a level floor in the middle, over the longer side
  uint64_t seed;
};

// Heights from 0 to 1, on a field whose longer side is 1. More points give the same land in more
// detail.
struct height_field terrain_generate(const struct fractal_land *land, uint32_t columns,
                                     uint32_t rows);
