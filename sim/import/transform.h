// Affine transforms in doubles, because floats cannot hold surveyed coordinates.
#pragma once

#include <stdbool.h>

struct transform {
  double rows[3][4];
};
#define TRANSFORM_IDENTITY ((struct transform){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}})

// Applies `inner`, and then `outer`.
struct transform transform_join(struct transform outer, struct transform inner);

// Scales, then turns by the quaternion (x, y, z, w), then shifts.
struct transform transform_compose(const double shift[3], const double turn[4],
                                   const double scale[3]);

// From four columns of three numbers, which start `stride` numbers apart.
struct transform transform_from_columns(const double *numbers, int stride);

// Turns the axis (0, 1 or 2) with that sign to +Y, and scales evenly.
struct transform transform_upright(int axis, double sign, double scale);

void transform_add_weighted(struct transform *sum, const struct transform *term, double weight);

void transform_point(const struct transform *transform, const double point[3], double out[3]);

// Of unit length, or zero where there is none.
void transform_normal(const struct transform *transform, const double normal[3], float out[3]);

bool transform_mirrors(const struct transform *transform);
