// Halving a long thin triangle leaves vertices side by side, far nearer than was asked for. Waves
// on such a mesh need many points and very short steps.
#pragma once

#include "sim/geometry/mesh.h"

// If the vertices from `first_added` on are often like that, merges them into their neighbours
// wherever that keeps the shape, the seams and the topology. Edges were refined to `longest`.
void mesh_merge_needles(struct mesh *mesh, uint32_t first_added, float longest);
