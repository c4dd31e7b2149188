// What the chains sample: a box cut into cells, with a value at the middle of each.
#pragma once

#include "sim/import/volume.h"
#include "sim/scatter/ground.h"

#include <assert.h>

struct density {
  struct volume grid; // no value is negative
  vec3 low, size;
};

// From noise or a file. On a surface it has one layer: the density at the ground, seen from above.
bool density_build(struct density *density, struct simulation *simulation,
                   const struct ground *ground, struct error *error);

// Trilinear, at a place given as shares of the box. Beyond the outer middles it stays level.
float density_at(const struct density *density, const vec3 share);

static inline size_t density_cell_count(const struct density *density) {
  const uint32_t *size = density->grid.size;
  return (size_t)size[0] * size[1] * size[2];
}

static inline void density_cell_of(const struct density *density, size_t index, uint32_t cell[3]) {
  for (int axis = 0; axis < 3; index /= density->grid.size[axis++]) {
    assert(density->grid.size[axis] > 0);
    cell[axis] = index % density->grid.size[axis];
  }
}
