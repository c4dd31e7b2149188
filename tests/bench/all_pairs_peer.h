// The neighbour search that the grid replaces, as "Unity Graphics Programming" has it: every
// particle against every other, through tiles of 256 in shared memory. The rules are the product's
// own GLSL.
#pragma once

#include "sim/boids/flock.h"
#include "sim/sph/liquid.h"

// Each returns the seconds that one step of the present state takes, and leaves that state alone.
double all_pairs_flock_seconds(struct gpu *gpu, const struct flock *flock,
                               const struct boids_params *params);
double all_pairs_liquid_seconds(struct gpu *gpu, const struct liquid *liquid);
