// A mesh with fewer vertices, evenly spread, that stands in for a heavy one in a simulation.
// mesh_simplify() would not do: it spends triangles on shape, and leaves none where it is flat.
#pragma once

#include "sim/geometry/mesh.h"

// Zero is no copy.
struct light_copy {
  struct mesh mesh; // positions and triangles only
  // For each vertex of the full mesh: three of the copy's, and their weights, which add up to 1.
  // The first is the one that it was merged into.
  uint32_t (*sources)[3];
  vec3 *weights;
};

// See clusters_build() for the limit.
void light_copy_build(struct light_copy *copy, const struct mesh *full, uint32_t vertex_limit);
void light_copy_free(struct light_copy *copy);

static inline bool light_copy_exists(const struct light_copy *copy) {
  return copy->sources != NULL;
}
