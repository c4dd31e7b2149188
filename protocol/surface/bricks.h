// The field of metaballs, as shaders/isosurface/ works it out, for one brick of samples.
#pragma once

#include "protocol/surface/surface.h"

enum { BRICK_SIDE = 4 };

struct brick {
  float values[BRICK_SIDE][BRICK_SIDE][BRICK_SIDE]; // [z][y][x]
};

// `first` is its lowest sample. It must lie near the surface.
void brick_fill(struct brick *brick, const struct surface *surface, const int32_t first[3]);
