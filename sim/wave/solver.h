// Steps h'' = c² Δh − ζ h' − k h on a lattice, on the GPU.
#pragma once

#include "sim/gpu/kernel.h"
#include "sim/gpu/list_image.h"
#include "sim/wave/footprint.h"

// Past this many substeps a tick, waves go slower than asked, rather than the show stalling.
enum { WAVE_SUBSTEP_LIMIT = 200 };

struct wave_solver {
  const struct lattice *lattice;
  struct kernel *step, *lift, *copy_heights;
  struct list_image states, next_states, spans, pairs;
  GLuint heights, lifts_buffer;
  float *lifts; // what touches add before the next step
  uint32_t lifts_begin, lifts_end;
};

struct wave_medium {
  double speed, damping, restore;
};

void wave_solver_init(struct wave_solver *solver, struct gpu *gpu, const struct lattice *lattice);
void wave_solver_free(struct wave_solver *solver);
void wave_solver_reset(struct wave_solver *solver);

void wave_solver_lift(struct wave_solver *solver, const struct footprint *footprint, float height);

// The fastest waves that it can carry in steps of `seconds`.
double wave_solver_speed_limit(const struct wave_solver *solver, double restore, double seconds);

// Returns the number of substeps taken.
int wave_solver_step(struct wave_solver *solver, struct wave_medium medium, double seconds);

// Brings `heights` up to date. It takes the solver, and suits a channel's `prepare`.
void wave_solver_copy_heights(void *context);
