// Triangle measures in doubles, which neither overflow nor vanish in any units that floats hold.
#pragma once

#include "sim/geometry/mesh.h"

struct precise {
  double x, y, z;
};

static inline struct precise precise_between(const vec3 from, const vec3 to) {
  return (struct precise){(double)to[0] - from[0], (double)to[1] - from[1],
                          (double)to[2] - from[2]};
}

static inline double precise_dot(struct precise a, struct precise b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline double precise_length(struct precise a) {
  return sqrt(precise_dot(a, a));
}

// From a triangle's corner to the next.
static inline struct precise precise_side(const struct mesh *mesh, uint32_t triangle,
                                          uint32_t corner) {
  const uint32_t *v = mesh->triangles[triangle];
  return precise_between(mesh->positions[v[corner % 3]], mesh->positions[v[(corner + 1) % 3]]);
}

// Along the triangle's normal, and twice its area long.
static inline struct precise precise_cross(const struct mesh *mesh, uint32_t triangle) {
  struct precise a = precise_side(mesh, triangle, 0), b = precise_side(mesh, triangle, 1);
  return (struct precise){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

// Zero for a triangle with no area.
static inline void precise_normal(const struct mesh *mesh, uint32_t triangle, vec3 normal) {
  struct precise cross = precise_cross(mesh, triangle);
  double length = precise_length(cross), scale = length > 0 ? 1 / length : 0;
  glm_vec3_copy((vec3){cross.x * scale, cross.y * scale, cross.z * scale}, normal);
}
