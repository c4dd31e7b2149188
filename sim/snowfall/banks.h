// How snow drifts against the walls, where it lies on the floor of the `room` shape.
#pragma once

#include "sim/snowfall/cells.h"

struct bank {
  float nearness; // 1 at a wall, and towards 0 away from it
  vec2 towards;   // the wall, in X and Z; shorter where two are equally near
};

// One for each cell, or NULL if none is on a room's floor. The caller frees them.
struct bank *banks_find(const struct cells *cells, const struct scene *scene);

// A cell's multiple of the fall. `slant` is that of the flakes' mean path.
float bank_share(const struct bank *bank, double height, const double slant[2]);
