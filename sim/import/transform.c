#include "sim/import/transform.h"

#include <math.h>

struct transform transform_join(struct transform outer, struct transform inner) {
  struct transform joined = {0};
  for (int row = 0; row < 3; row++) {
    joined.rows[row][3] = outer.rows[row][3];
    for (int column = 0; column < 4; column++)
      for (int k = 0; k < 3; k++)
        joined.rows[row][column] += outer.rows[row][k] * inner.rows[k][column];
  }
  return joined;
}

struct transform transform_compose(const double shift[3], const double turn[4],
                                   const double scale[3]) {
  double norm = turn[0] * turn[0] + turn[1] * turn[1] + turn[2] * turn[2] + turn[3] * turn[3];
  double twice = norm > 0 ? 2 / norm : 0;
  struct transform result;
  for (int i = 0; i < 3; i++) {
    int j = (i + 1) % 3, k = (i + 2) % 3;
    result.rows[i][i] = (1 - twice * (turn[j] * turn[j] + turn[k] * turn[k])) * scale[i];
    result.rows[i][j] = twice * (turn[i] * turn[j] - turn[k] * turn[3]) * scale[j];
    result.rows[i][k] = twice * (turn[i] * turn[k] + turn[j] * turn[3]) * scale[k];
    result.rows[i][3] = shift[i];
  }
  return result;
}

struct transform transform_from_columns(const double *numbers, int stride) {
  struct transform result;
  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 4; column++)
      result.rows[row][column] = numbers[column * stride + row];
  return result;
}

struct transform transform_upright(int axis, double sign, double scale) {
  double s = sign * scale;
  if (axis == 0)
    return (struct transform){{{0, -s, 0, 0}, {s, 0, 0, 0}, {0, 0, scale, 0}}};
  if (axis == 2)
    return (struct transform){{{scale, 0, 0, 0}, {0, 0, s, 0}, {0, -s, 0, 0}}};
  return (struct transform){{{scale, 0, 0, 0}, {0, s, 0, 0}, {0, 0, s, 0}}};
}

void transform_add_weighted(struct transform *sum, const struct transform *term, double weight) {
  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 4; column++)
      sum->rows[row][column] += weight * term->rows[row][column];
}

void transform_point(const struct transform *transform, const double point[3], double out[3]) {
  for (int i = 0; i < 3; i++) {
    const double *row = transform->rows[i];
    out[i] = row[3];
    // Zeros are skipped, so that a NaN is reported on its own axis.
    for (int k = 0; k < 3; k++)
      out[i] += row[k] == 0 ? 0 : row[k] * point[k];
  }
}

static double cofactor(const struct transform *transform, int row, int column) {
  const double *a = transform->rows[(row + 1) % 3], *b = transform->rows[(row + 2) % 3];
  return a[(column + 1) % 3] * b[(column + 2) % 3] - a[(column + 2) % 3] * b[(column + 1) % 3];
}

bool transform_mirrors(const struct transform *transform) {
  double determinant = 0;
  for (int column = 0; column < 3; column++)
    determinant += transform->rows[0][column] * cofactor(transform, 0, column);
  return determinant < 0;
}

// Cofactors carry normals through uneven scaling, and need no inverse to exist.
void transform_normal(const struct transform *transform, const double normal[3], float out[3]) {
  double turned[3] = {0};
  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 3; column++)
      turned[row] += cofactor(transform, row, column) * normal[column];
  double length = sqrt(turned[0] * turned[0] + turned[1] * turned[1] + turned[2] * turned[2]);
  double sign = transform_mirrors(transform) ? -1 : 1;
  for (int i = 0; i < 3; i++)
    out[i] = length > 0 && isfinite(length) ? (float)(sign * turned[i] / length) : 0;
}
