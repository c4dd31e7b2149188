// Turns a heap of triangles into a surface.
#pragma once

#include "sim/geometry/mesh.h"

// Merges vertices that lie within a millionth of the mesh's size of each other, and drops
// degenerate and repeated faces and unused vertices. What stays keeps its order. A face with
// no area that only fills a T-junction is merged with its neighbour instead, so no crack opens.
// Positions must be finite.
void mesh_weld(struct mesh *mesh);

// Winds neighbouring triangles the same way, and closed parts outwards. An open part faces the way
// that most of its area did. Normals are left as they are.
void mesh_orient(struct mesh *mesh);

// Sets every corner's normal: smooth, except across edges that bend by more than `crease` degrees.
void mesh_make_normals(struct mesh *mesh, float crease);

// One smooth unit normal for each vertex.
void mesh_vertex_normals(const struct mesh *mesh, vec3 *normals);
