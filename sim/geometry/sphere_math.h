// Vectors in doubles, for maps onto the unit sphere: floats cannot tell which way a tiny triangle
// there faces.
#pragma once

#include "sim/geometry/precise.h"

static inline struct precise precise_from(const vec3 v) {
  return (struct precise){v[0], v[1], v[2]};
}

static inline struct precise precise_scaled(struct precise a, double scale) {
  return (struct precise){a.x * scale, a.y * scale, a.z * scale};
}

// a + scale · b
static inline struct precise precise_plus(struct precise a, double scale, struct precise b) {
  return (struct precise){a.x + scale * b.x, a.y + scale * b.y, a.z + scale * b.z};
}

static inline struct precise precise_product(struct precise a, struct precise b) {
  return (struct precise){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline struct precise precise_unit(struct precise a) {
  return precise_scaled(a, 1 / precise_length(a));
}

// Positive when a, b and c run anticlockwise, seen from outside the sphere.
static inline double sphere_turn(struct precise a, struct precise b, struct precise c) {
  return precise_dot(a, precise_product(precise_plus(b, -1, a), precise_plus(c, -1, a)));
}

struct triangle_shape {
  double cotangents[3]; // of the angle at each corner
  double area;
};

// Each squared side is first lengthened by `slack` times their mean. That leaves a true triangle
// however flat this one is, so an operator built from the cotangents stays stable.
static inline struct triangle_shape triangle_shape(const vec3 a, const vec3 b, const vec3 c,
                                                   double slack) {
  const struct precise sides[3] = {precise_between(b, c), precise_between(c, a),
                                   precise_between(a, b)};
  double s[3];
  for (int k = 0; k < 3; k++)
    s[k] = precise_dot(sides[k], sides[k]);
  double extra = slack * (s[0] + s[1] + s[2]) / 3 + 1e-60;
  for (int k = 0; k < 3; k++)
    s[k] += extra;
  double four_areas = sqrt(4 * s[0] * s[1] - (s[0] + s[1] - s[2]) * (s[0] + s[1] - s[2]));
  struct triangle_shape shape = {.area = four_areas / 4};
  for (int k = 0; k < 3; k++)
    shape.cotangents[k] = (s[(k + 1) % 3] + s[(k + 2) % 3] - s[k]) / four_areas;
  return shape;
}
