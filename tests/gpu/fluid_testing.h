// Velocities on a staggered grid, for the tests and the benchmark of the pressure solve.
#pragma once

#include "sim/fluid/pressure.h"

// Noise and broad waves, and 0 on every wall. `cover` may be NULL.
struct fluid_image test_rough_velocities(struct gpu *gpu, const struct fluid_grid *grid,
                                         const uint8_t *cover);

// Its root mean square over the cells.
double test_divergence(const struct fluid_grid *grid, const struct fluid_image *velocities);
