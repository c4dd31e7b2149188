// Metropolis chains on the GPU. Each keeps its last `clump` points: point k of chain c is item
// k · count + c, and a new one replaces the oldest.
#pragma once

#include "sim/scatter/density.h"
#include "sim/scatter/params.h"

struct walkers {
  const struct density *density;
  const struct scatter_params *params;
  struct kernel *kernel;
  GLuint densities, shares;
  GLuint points; // in the world, four floats each
  mat3 correlation_root;
  uint32_t count, newest;
  uint64_t random;
  bool level; // they never move along Y
};

bool walkers_init(struct walkers *walkers, struct simulation *simulation,
                  const struct density *density, struct error *error);

// Gives every chain a start, its burn-in and all of its points. Some density must be above the
// threshold.
void walkers_start(struct walkers *walkers, uint64_t seed);

// Gives every chain one new point.
void walkers_advance(struct walkers *walkers);
