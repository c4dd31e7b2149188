// How a mesh's triangles join. Half-edge 3t + k runs from corner k of triangle t to the next.
#pragma once

#include "sim/geometry/mesh.h"

#define NO_TWIN UINT32_MAX

static inline uint32_t half_edge_next(uint32_t edge) {
  return edge % 3 == 2 ? edge - 2 : edge + 1;
}

static inline uint32_t half_edge_previous(uint32_t edge) {
  return edge % 3 == 0 ? edge + 2 : edge - 1;
}

// The vertex that it starts from.
static inline uint32_t half_edge_start(const struct mesh *mesh, uint32_t edge) {
  return mesh->triangles[edge / 3][edge % 3];
}

// For each half-edge, the next in a ring of all that join the same two vertices, either way round.
// On a border that is itself. The caller frees the array.
uint32_t *mesh_edge_rings(const struct mesh *mesh);

// For each half-edge, the one that runs back along it. NO_TWIN on a border, and wherever the edge
// does not join exactly two triangles wound the same way. The caller frees the array.
uint32_t *mesh_twins(const struct mesh *mesh);

struct topology {
  uint32_t parts;
  uint32_t holes; // loops of border edges
  bool manifold;  // false where three triangles share an edge, or parts touch at a point
  bool closed;
  int genus; // summed over the parts with their holes filled; -1 when it has no meaning
};

struct topology mesh_topology(const struct mesh *mesh);
