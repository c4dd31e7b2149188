// The cotangent Laplacian of a mesh: (Δh)[i] = Σ weights[e] · (h[j] − h[i]) / areas[i], over the
// links e from i to its neighbours j.
#pragma once

#include "sim/geometry/adjacency.h"

struct laplacian {
  uint32_t count;
  struct adjacency links;
  float *weights; // by link; never negative, and the same in both directions
  float *areas;   // by vertex
};

// The links are those of the intrinsic Delaunay triangulation: the same surface and vertices, with
// edges flipped until no sliver is left that can be helped. They need not be the mesh's own edges.
void laplacian_build(struct laplacian *laplacian, const struct mesh *mesh);
void laplacian_free(struct laplacian *laplacian);

// Adds another's vertices after its own.
void laplacian_append(struct laplacian *laplacian, const struct laplacian *other);
