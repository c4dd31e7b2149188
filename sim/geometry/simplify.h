// Takes triangles out of a mesh, with meshoptimizer.
#pragma once

#include "sim/geometry/mesh.h"

// Leaves at most `triangle_limit`, which may be none. Colour and texture seams stay where they are,
// unless the limit cannot be reached with them.
void mesh_simplify(struct mesh *mesh, uint32_t triangle_limit);
