// Closing the holes in a surface.
#pragma once

#include "sim/geometry/mesh.h"

// Covers each loop of border edges with a fan round its middle. What was there keeps its numbers.
// The mesh must be manifold and wound one way. Returns the area that was added.
double mesh_close_holes(struct mesh *mesh);
