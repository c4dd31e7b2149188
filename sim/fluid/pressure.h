// Takes the divergence out of a velocity, by conjugate gradients with one multigrid V-cycle for
// each step. However few the cycles and whatever the obstacles, it never adds energy.
#pragma once

#include "sim/fluid/grid.h"

enum { PRESSURE_LEVEL_LIMIT = 12 };

struct pressure_level {
  struct fluid_grid grid;
  struct fluid_image faces, loads, answer, spare;
};

// The context owns all that it holds.
struct pressure {
  struct pressure_level levels[PRESSURE_LEVEL_LIMIT];
  int level_count;
  struct fluid_image responses, searches;
  GLuint parts, pace;
  struct {
    struct kernel *inflow, *start, *restriction, *coarsest, *prolong, *sweep;
    struct kernel *measure, *pace, *descend, *push;
  } kernels;
};

// `cover` is as for faces_from_cover().
void pressure_init(struct pressure *pressure, struct gpu *gpu, const struct fluid_grid *grid,
                   const uint8_t *cover);

// `velocities` is laid out as in struct fluid_solver.
void pressure_project(const struct pressure *pressure, struct fluid_image velocities, int cycles);
