// A closed surface at one level of detail, in a chain that ends at a tetrahedron.
#pragma once

#include "sim/geometry/topology.h"

struct level {
  struct mesh mesh; // positions and triangles alone
  float *shares;    // by triangle: how much of the finest level's area it stands for, of 1

  // The half-edges that leave v are spokes[starts[v]] up to spokes[starts[v + 1]], anticlockwise.
  uint32_t *starts, *spokes;
  uint32_t largest_valence;

  // Once there is a coarser level: the neighbour that each vertex merged into, or itself. No two
  // that merged are neighbours, and those that stay keep their order.
  uint32_t *merged_into;
  struct level *coarser, *finer;
};

// The mesh must be closed and manifold.
struct level *level_create(const struct mesh *mesh);

// Adds a level with about a fifth fewer vertices, and returns it. NULL if none can go.
struct level *level_coarsen(struct level *level);

// Frees the coarser levels too.
void level_free(struct level *level);

static inline uint32_t level_valence(const struct level *level, uint32_t vertex) {
  return level->starts[vertex + 1] - level->starts[vertex];
}

// Counts round and round the vertex.
static inline uint32_t level_neighbour(const struct level *level, uint32_t vertex, uint32_t index) {
  uint32_t spoke = level->spokes[level->starts[vertex] + index % level_valence(level, vertex)];
  return half_edge_start(&level->mesh, half_edge_next(spoke));
}
