// The points that carry the heights, and how they are linked. One lattice spans all of a
// simulation's objects.
#pragma once

#include "sim/engine/scene_spec.h"
#include "sim/wave/atlas_links.h"

struct lattice {
  struct laplacian laplacian;
  vec3 *points, *normals;            // each in its own object's space
  uint32_t firsts[OBJECT_LIMIT + 1]; // where each object's points start
  int object_count;
  float spacing;   // between neighbours, typically
  float stiffness; // 1/m²; no eigenvalue of the Laplacian is larger
};

// The edge length of an even mesh that has `count` vertices on `area`.
static inline float lattice_spacing(double area, double count) {
  return (float)sqrt(2 * area / (sqrt(3) * count));
}

// Adds the next object, with a point at each vertex.
void lattice_add_mesh(struct lattice *lattice, const struct mesh *mesh);

// Or with a point at each texel.
void lattice_add_atlas(struct lattice *lattice, const struct atlas *atlas, bool correction);

// After the last object. Makes the few points that would set the time step heavier.
void lattice_finish(struct lattice *lattice);

void lattice_free(struct lattice *lattice);
