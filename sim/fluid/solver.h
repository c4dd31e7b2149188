// A sheet's velocity and dye on the GPU, and what moves them on.
#pragma once

#include "sim/fluid/batch.h"
#include "sim/fluid/dye.h"
#include "sim/fluid/pressure.h"

// The context owns all that it holds.
struct fluid_solver {
  struct fluid_grid grid;
  struct pressure pressure;
  // u on each cell's left face and v on its bottom one. One more column and row stay 0.
  struct fluid_image velocities, spare_velocities;
  struct fluid_image paths;
  struct dye dye;
  GLuint centre_velocities; // once they have been copied
  struct kernel *advect, *diffuse, *trace, *carry_dye, *splat, *centres;
  struct kernel *push_batch, *paint_batch;
};

// `cover` is as for faces_from_cover().
void fluid_solver_init(struct fluid_solver *solver, struct gpu *gpu, struct fluid_grid grid,
                       struct fluid_grid dye_grid, const uint8_t *cover);
void fluid_solver_reset(struct fluid_solver *solver);
void fluid_solver_splat(struct fluid_solver *solver, const struct splat *splat);
void fluid_solver_splat_batch(struct fluid_solver *solver, struct batch *batch);
void fluid_solver_step(struct fluid_solver *solver, const struct fluid_params *params,
                       double seconds);

// A greater viscosity is taken as this.
double fluid_solver_viscosity_limit(const struct fluid_solver *solver, double seconds);

// For a channel's `prepare`; the context is the solver.
void fluid_solver_copy_velocities(void *context);
