// Steps h'' = c² Δh − ζ h' − k h on a lattice, on the GPU.
#pragma once

#include "sim/gpu/kernel.h"
#include "sim/gpu/list_image.h"
#include "sim/wave/lattice.h"
#include "sim/wave/point_values.h"

// Past this many substeps a tick, waves go slower than asked, rather than the show stalling.
enum { WAVE_SUBSTEP_LIMIT = 200 };

struct wave_solver {
  const struct lattice *lattice;
  struct kernel *step, *varied_step, *lift, *copy_heights;
  struct list_image states, next_states, spans, pairs;
  GLuint heights;
  struct point_values lifts; // what touches add before the next step
  struct point_values dents; // the resting shape, about which the waves swing

  // From 0 to 1. Until `varied` is set they are not read, and cost nothing.
  struct point_values speed_shares, absorption_shares;
  bool varied;
};

// A point's speed is its share of `speed`, and its damping is `damping` and its share of
// `absorption`.
struct wave_medium {
  double speed, damping, restore, absorption;
};

void wave_solver_init(struct wave_solver *solver, struct gpu *gpu, const struct lattice *lattice);
void wave_solver_free(struct wave_solver *solver);
void wave_solver_reset(struct wave_solver *solver);

// The fastest waves that it can carry in steps of `seconds`.
double wave_solver_speed_limit(const struct wave_solver *solver, double restore, double seconds);

// Returns the number of substeps taken.
int wave_solver_step(struct wave_solver *solver, struct wave_medium medium, double seconds);

// Brings `heights` up to date. It takes the solver, and suits a channel's `prepare`.
void wave_solver_copy_heights(void *context);
