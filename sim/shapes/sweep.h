// A round tube along a line of points. Its rings are carried from point to point by the smallest
// rotation, so it never twists.
#pragma once

#include "sim/geometry/mesh.h"

struct spine_point {
  vec3 position;
  float radius; // 0 at an end draws the tube to a point
  vec3 color;
};

struct sweep {
  const struct spine_point *points; // at least two, and no two in a row at one place
  uint32_t count, sides;
  bool closed; // the last point joins the first
  bool capped; // flat lids on open ends
  float roll;  // radians by which the first ring is turned
};

// Adds one ring of `sides` vertices for each point in turn, and then the lids' centres. Sets
// normals, colours and texture coordinates.
void sweep_add(struct mesh *mesh, const struct sweep *sweep);

// For an open tube with lids. An end that is a point has 2 · sides fewer.
static inline double sweep_triangles(double points, double sides) {
  return 2 * points * sides;
}

// Some unit vector at right angles to a unit vector.
void unit_across(const vec3 direction, vec3 across);
