// A room's surfaces as one mesh of even triangles that face inwards, joined at every corner.
#pragma once

#include "sim/geometry/mesh.h"
#include "sim/geometry/room_layout.h"

// Edges are about `spacing` long. Texture coordinates lay the whole of an image round the walls,
// and again over the box round the floor, with its top at the front. It is not welded.
void room_mesh(const struct room_layout *layout, const struct room_faces *faces, double spacing,
               struct mesh *mesh);
