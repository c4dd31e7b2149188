// Turns a heap of triangles into a surface.
#pragma once

#include "sim/geometry/mesh.h"

// Merges vertices that lie within a millionth of the mesh's size of each other, and drops
// degenerate and repeated faces and unused vertices. What stays keeps its order.
void mesh_weld(struct mesh *mesh);

// Winds neighbouring triangles the same way, and closed parts outwards.
void mesh_orient(struct mesh *mesh);

// Sets every corner's normal: smooth, except across edges that bend by more than `crease` degrees.
void mesh_make_normals(struct mesh *mesh, float crease);

// One smooth unit normal for each vertex.
void mesh_vertex_normals(const struct mesh *mesh, vec3 *normals);
