// The half of mesh_weld that deals with faces.
#pragma once

#include "sim/geometry/mesh.h"

// Leaves no face that is thinner than `tolerance`, or that has the vertices of an earlier one.
void mesh_drop_bad_faces(struct mesh *mesh, double tolerance);
