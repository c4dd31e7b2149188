// Makes a coarse mesh fine enough to carry detail, without changing its shape.
#pragma once

#include "sim/geometry/mesh.h"

// Halves edges, longest first, until none is longer than `longest` or the mesh has
// `triangle_limit` triangles. Neighbours split together, so no cracks open.
void mesh_refine(struct mesh *mesh, float longest, uint32_t triangle_limit);

// Renumbers the vertices so that neighbours have near numbers, spreading out from one end of each
// part. Memory caches and the codec's predictor both gain.
void mesh_sort_vertices(struct mesh *mesh);
