// The triangle limit, and the `size` of shapes that are built at a scale of their own.
#pragma once

#include "sim/shapes/shape.h"

// `advice` says which parameters to lower.
bool shape_check_triangles(double count, const char *advice, struct error *error);

// Scales each axis, and the normals to match.
void shape_stretch(struct mesh *mesh, const vec3 scale);

// For what grows from the origin along Y. One number is its height; more also give its width and
// depth. It stays on the Y axis, with the middle of its height at the origin.
void shape_stand(struct mesh *mesh, const struct shape_request *request);

static inline float shape_longest_side(const struct shape_request *request) {
  return fmax(request->size.value[0], fmax(request->size.value[1], request->size.value[2]));
}
