// A flat shape made solid. Its height to either side is the root of u, where Δu = −4 inside and
// u = 0 on the outline, so wide parts grow fat, narrow ones stay thin, and a disc becomes a ball.
#pragma once

#include "sim/geometry/mask.h"
#include "sim/geometry/mesh.h"

// The body of a mask that is all one part, with its holes filled: closed, upright in the XY plane,
// centred, and 1 long in that plane. About `detail` triangles lie along its length. Its texture
// coordinates are those of a picture that covers the mask, the same on both sides, and all the
// corners at a vertex are alike. The part must be at least 8 pixels long.
void mesh_inflate(const struct mask *mask, int detail, struct mesh *mesh);

// One corner at each vertex of such a mesh. The caller frees them.
struct corner *mesh_vertex_corners(const struct mesh *mesh);
