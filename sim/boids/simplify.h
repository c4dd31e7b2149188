// Vertex clustering (Rossignac and Borrel): coarse, but quick, and it takes any mesh.
#pragma once

#include "sim/geometry/mesh.h"

// For a mesh within the unit cube about the origin. The triangles that stay keep their corners.
void simplify_unit_mesh(struct mesh *mesh, uint32_t triangle_limit);
