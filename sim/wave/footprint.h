// The points that a touch covers, and how much: a Gaussian that spreads along the surface, so
// that it stays on the touched side of a thin part and does not jump across gaps.
#pragma once

#include "sim/wave/lattice.h"

// Reused from touch to touch.
struct footprint {
  uint32_t *points;
  float *weights;
  uint32_t count;
  bool *seen;
};

void footprint_init(struct footprint *footprint, const struct lattice *lattice);
void footprint_free(struct footprint *footprint);

// `start` is a point of the lattice close to `centre`.
void footprint_find(struct footprint *footprint, const struct lattice *lattice, uint32_t start,
                    const vec3 centre, float radius);
