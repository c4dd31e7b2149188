// Fills an outline with even triangles: a constrained Delaunay triangulation of its corners and of
// a lattice inside it.
#pragma once

#include "sim/geometry/outline.h"

#include <stdint.h>

struct outline_fill {
  double (*points)[2];      // the outline's corners first, in their order
  uint32_t (*triangles)[3]; // turning as the outline does
  uint32_t point_count, triangle_count;
};

// The outline's area must be positive. Its sides are never split, so they should be no longer than
// `spacing`.
struct outline_fill outline_fill(struct outline outline, double spacing);
void outline_fill_free(struct outline_fill *fill);
