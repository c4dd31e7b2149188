// Parts of the animals that flocks are made of. They face +Z, and have few triangles, as thousands
// are drawn at once.
#pragma once

#include "sim/shapes/shape.h"

// A cut across the body: an ellipse about (0, y, z).
struct body_section {
  float z, y, half_width, half_height;
};

// From the nose back. The shade runs from `back` on top to white below.
void creature_add_body(struct mesh *mesh, const struct body_section *sections, size_t count,
                       float back);

// A fan about its first point. One that leaves the plane X = 0 is added on both sides.
void creature_add_fin(struct mesh *mesh, const vec3 *outline, size_t count, float shade);

void creature_finish(struct mesh *mesh, const struct shape_request *request);
