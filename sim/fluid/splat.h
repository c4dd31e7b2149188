// A dab of push and colour, as shaders/fluid/stroke.glsl takes it.
#pragma once

#include "sim/fluid/grid.h"

// In radii: where a splat's push and its colour have died away.
#define PUSH_REACH 4.0
#define COLOR_REACH 1.9

// A stroke that ends at `end`: in metres on a sheet, with no third part, or else in the room.
struct splat {
  float end[3], stroke[3], radius;
  float normal[3];         // of the room's surface there
  float velocity[3], grip; // the fluid's velocity goes this share of the way to the stroke's
  float burst, turn;       // the speed of five jets outwards, and their angle
  float color[3], cover;
};

// The first column and row that a box meets, and how many. Its corners are in cells.
void splat_box(const struct fluid_grid *grid, const double low[2], const double high[2],
               double box[4]);

void splat_describe(const struct splat *splat, struct kernel *kernel);
