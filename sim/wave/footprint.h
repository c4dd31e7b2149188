// The points that a touch covers, and how much: a Gaussian that spreads along the surface, so
// that it stays on the touched side of a thin part and does not jump across gaps.
#pragma once

#include "sim/wave/lattice.h"

struct spot {
  uint32_t start; // a point of the lattice close to the centre
  vec3 centre;
  float radius;
};

// Reused from touch to touch.
struct footprint {
  uint32_t *points;
  float *weights;
  uint32_t count;
  bool *seen;
};

void footprint_init(struct footprint *footprint, const struct lattice *lattice);
void footprint_free(struct footprint *footprint);

// It neither covers nor crosses a point whose share of the speed is 0. `speed_shares` may be NULL.
void footprint_find(struct footprint *footprint, const struct lattice *lattice, struct spot spot,
                    const float *speed_shares);
