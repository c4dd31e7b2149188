// Points spread evenly over a surface.
#pragma once

#include "sim/geometry/bvh.h"

// Fills `count` hits, which are the same every time. The mesh must have a triangle.
void mesh_spread_points(const struct mesh *mesh, struct mesh_hit *points, uint32_t count);
