#include "sim/geometry/outline.h"

#include "protocol/support/memory.h"

#include <math.h>

// Corners and sides that are closer than this count as touching.
#define LEAST_GAP 1e-3

static const double *after(struct outline outline, int corner) {
  return outline.corners[(corner + 1) % outline.count];
}

double outline_area(struct outline outline) {
  double sum = 0;
  for (int i = 1; i + 1 < outline.count; i++)
    sum += outline_turn(outline.corners[0], outline.corners[i], outline.corners[i + 1]);
  return sum / 2;
}

double outline_side_length(struct outline outline, int side) {
  const double *a = outline.corners[side], *b = after(outline, side);
  return hypot(b[0] - a[0], b[1] - a[1]);
}

void outline_bounds(struct outline outline, double low[2], double high[2]) {
  for (int axis = 0; axis < 2; axis++) {
    low[axis] = high[axis] = outline.corners[0][axis];
    for (int i = 1; i < outline.count; i++) {
      low[axis] = fmin(low[axis], outline.corners[i][axis]);
      high[axis] = fmax(high[axis], outline.corners[i][axis]);
    }
  }
}

double outline_side_distance(struct outline outline, int side, const double point[2],
                             double *share) {
  const double *a = outline.corners[side], *b = after(outline, side);
  double dx = b[0] - a[0], dy = b[1] - a[1], x = point[0] - a[0], y = point[1] - a[1];
  *share = CLAMPED((x * dx + y * dy) / (dx * dx + dy * dy), 0, 1);
  x -= *share * dx;
  y -= *share * dy;
  return sqrt(x * x + y * y);
}

double outline_depth(struct outline outline, const double point[2]) {
  double least = INFINITY, share;
  bool inside = false;
  for (int i = 0; i < outline.count; i++) {
    const double *a = outline.corners[i], *b = after(outline, i);
    least = fmin(least, outline_side_distance(outline, i, point, &share));
    inside ^=
        (a[1] > point[1]) != (b[1] > point[1]) && (outline_turn(a, b, point) > 0) == (b[1] > a[1]);
  }
  return inside ? least : -least;
}

static bool sides_cross(struct outline outline, int i, int k) {
  const double *a = outline.corners[i], *b = after(outline, i), *c = outline.corners[k],
               *d = after(outline, k);
  return outline_turn(a, b, c) * outline_turn(a, b, d) < 0 &&
         outline_turn(c, d, a) * outline_turn(c, d, b) < 0;
}

bool outline_check(struct outline outline, struct error *error) {
  int count = outline.count;
  if (count < 3)
    return REFUSE(error, ERROR_BAD_VALUE, "an outline needs three corners or more, not %d", count);
  for (int i = 0; i < count; i++)
    if (outline_side_length(outline, i) < LEAST_GAP)
      return REFUSE(error, ERROR_BAD_VALUE, "corners %d and %d are in the same place", i + 1,
                    (i + 1) % count + 1);
  for (int i = 0; i < count; i++) {
    int next = (i + 1) % count;
    double share;
    for (int k = 0; k < count; k++) {
      if (k != i && k != next &&
          outline_side_distance(outline, i, outline.corners[k], &share) < LEAST_GAP)
        return REFUSE(error, ERROR_BAD_VALUE,
                      "the outline touches itself: corner %d lies on the side from corner %d to %d",
                      k + 1, i + 1, next + 1);
      if (k > i && sides_cross(outline, i, k))
        return REFUSE(
            error, ERROR_BAD_VALUE,
            "the outline crosses itself: the side from corner %d to %d crosses that from %d to %d",
            i + 1, next + 1, k + 1, (k + 1) % count + 1);
    }
  }
  return true;
}

static void keep_if_better(struct outline outline, const double middle[2],
                           const double candidate[2], double *best, double point[2]) {
  double depth = outline_depth(outline, candidate);
  double score = depth / (1 + 0.01 * hypot(candidate[0] - middle[0], candidate[1] - middle[1]));
  if (score > *best) {
    *best = score;
    point[0] = candidate[0];
    point[1] = candidate[1];
  }
}

// Grids that close in on the best so far. Points just inside the sides come first, since a grid
// could miss a thin outline altogether.
void outline_deepest_point(struct outline outline, double point[2]) {
  enum { STEPS = 24, ROUNDS = 4 };
  double low[2], high[2], best = -INFINITY,
                          inwards = copysign(LEAST_GAP / 2, outline_area(outline));
  outline_bounds(outline, low, high);
  double middle[2] = {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2};
  for (int i = 0; i < outline.count; i++) {
    const double *a = outline.corners[i], *b = after(outline, i);
    double scale = inwards / outline_side_length(outline, i);
    keep_if_better(outline, middle,
                   (double[]){(a[0] + b[0]) / 2 + scale * (a[1] - b[1]),
                              (a[1] + b[1]) / 2 + scale * (b[0] - a[0])},
                   &best, point);
  }
  for (int round = 0; round < ROUNDS; round++) {
    double around[2] = {round ? point[0] : middle[0], round ? point[1] : middle[1]};
    double step = pow(0.125, round) / (2 * STEPS);
    for (int row = -STEPS; row <= STEPS; row++)
      for (int column = -STEPS; column <= STEPS; column++)
        keep_if_better(outline, middle,
                       (double[]){around[0] + column * step * (high[0] - low[0]),
                                  around[1] + row * step * (high[1] - low[1])},
                       &best, point);
  }
}
