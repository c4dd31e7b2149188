// Places are counted from their middle, in units of their spread, and pixels from the picture's
// middle, in diagonals. With (X, Y, Z) a place along the projector's right, down and forward,
//
//   u = (MIDDLE_U + SCALE X + AXIS_U NEARNESS Z) / (1 + NEARNESS Z)
//
// and likewise v. NEARNESS is one over the distance. In this form a long throw is well conditioned,
// and a mirrored picture is only a negative NEARNESS.
#include "server/show/room/lens_fit.h"

#include <assert.h>
#include <cminpack.h>
#include <math.h>
#include <string.h>

enum { TURN, MIDDLE_U = 3, MIDDLE_V, SCALE, NEARNESS, AXIS_U, AXIS_V, STRETCH, UNKNOWNS };
enum { AFFINE_UNKNOWNS = 8, LINEAR_UNKNOWNS = 11, RESIDUAL_LIMIT = 2 * LENS_POINT_LIMIT };
#define FLATNESS 0.01

struct problem {
  int count;
  double places[LENS_POINT_LIMIT][3], pixels[LENS_POINT_LIMIT][2];
  double middle[3], spread, diagonal;
  double axes[3][3]; // right, down and forward, before TURN
};

static double dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void cross(const double a[3], const double b[3], double out[3]) {
  for (int i = 0; i < 3; i++)
    out[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

// Leaves the unit vector of what in `a` lies across `unit`, and returns that part's length.
static double take_across(double a[3], const double unit[3]) {
  double along = dot(a, unit);
  for (int i = 0; i < 3; i++)
    a[i] -= along * unit[i];
  double length = sqrt(dot(a, a));
  for (int i = 0; i < 3; i++)
    a[i] /= length;
  return length;
}

static void normalise_point(const struct problem *problem, const struct lens_points *points,
                            int index, double place[3], double pixel[2]) {
  const double *item = points->items[index];
  for (int i = 0; i < 3; i++)
    place[i] = (item[i] - problem->middle[i]) / problem->spread;
  for (int i = 0; i < 2; i++)
    pixel[i] = (item[3 + i] - 0.5) * points->resolution[i] / problem->diagonal;
}

static void pose_problem(struct problem *problem, const struct lens_points *points,
                         const bool *left_out) {
  *problem = (struct problem){.diagonal = hypot(points->resolution[0], points->resolution[1])};
  int used[LENS_POINT_LIMIT], count = 0;
  for (int i = 0; i < points->count; i++)
    if (!left_out[i])
      used[count++] = i;
  for (int i = 0; i < 3 * count; i++)
    problem->middle[i % 3] += points->items[used[i / 3]][i % 3] / count;
  for (int i = 0; i < 3 * count; i++)
    problem->spread += pow(points->items[used[i / 3]][i % 3] - problem->middle[i % 3], 2) / count;
  problem->spread = sqrt(problem->spread);
  for (int i = 0; i < count; i++)
    normalise_point(problem, points, used[i], problem->places[i], problem->pixels[i]);
  problem->count = count;
}

// The covariance's determinant over the sum of its minors is close to its least eigenvalue.
bool lens_points_are_flat(const struct lens_points *points, const bool left_out[LENS_POINT_LIMIT]) {
  struct problem problem;
  pose_problem(&problem, points, left_out);
  double covariance[3][3] = {0}, cofactors[3][3], minors = 0;
  for (int n = 0; n < problem.count; n++)
    for (int i = 0; i < 9; i++)
      covariance[i / 3][i % 3] +=
          problem.places[n][i / 3] * problem.places[n][i % 3] / problem.count;
  for (int i = 0; i < 3; i++) {
    cross(covariance[(i + 1) % 3], covariance[(i + 2) % 3], cofactors[i]);
    minors += cofactors[i][i];
  }
  double least = FLATNESS * FLATNESS;
  return !(minors > least && dot(covariance[0], cofactors[0]) > least * minors);
}

// Unknowns are offset from zero for CMinpack, whose steps for differences are relative.
#define OFFSET 4.0

struct search {
  const struct problem *problem;
  void (*residuals)(const struct problem *problem, const double *unknowns, double *out);
};

static int evaluate(void *context, int rows, int count, const double *offset, double *out,
                    int flag) {
  (void)rows, (void)flag;
  const struct search *search = context;
  double unknowns[LINEAR_UNKNOWNS] = {0};
  for (int i = 0; i < count; i++)
    unknowns[i] = offset[i] - OFFSET;
  search->residuals(search->problem, unknowns, out);
  return 0;
}

// Those after the first `count` unknowns count as zero.
static void minimise(struct search search, double *unknowns, int count) {
  enum { WORK = RESIDUAL_LIMIT * (LINEAR_UNKNOWNS + 1) + 5 * LINEAR_UNKNOWNS };
  double residuals[RESIDUAL_LIMIT], work[WORK];
  int pivots[LINEAR_UNKNOWNS], rows = 2 * search.problem->count;
  assert(rows >= count);
  for (int i = 0; i < count; i++)
    unknowns[i] += OFFSET;
  lmdif1(evaluate, &search, rows, count, unknowns, residuals, 1e-10, pivots, work, WORK);
  for (int i = 0; i < count; i++)
    unknowns[i] -= OFFSET;
}

// The direct linear transform. The matrix's last element is 1, as the middle's depth is not zero.
static void linear_residuals(const struct problem *problem, const double *matrix, double *out) {
  for (int i = 0; i < problem->count; i++) {
    const double *place = problem->places[i];
    for (const double *row = matrix, *pixel = problem->pixels[i]; row < matrix + 8; row += 4)
      *out++ = dot(row, place) + row[3] - *pixel++ * (1 + dot(matrix + 8, place));
  }
}

// By Rodrigues's formula.
static void turn_axes(const struct problem *problem, const double turn[3], double axes[3][3]) {
  double angle = fmax(sqrt(dot(turn, turn)), 1e-12), half = sin(angle / 2) / angle;
  for (int axis = 0; axis < 3; axis++) {
    double once[3], twice[3];
    cross(turn, problem->axes[axis], once);
    cross(turn, once, twice);
    for (int i = 0; i < 3; i++)
      axes[axis][i] =
          problem->axes[axis][i] + sin(angle) / angle * once[i] + 2 * half * half * twice[i];
  }
}

static double scale_along(const double *unknowns, int axis) {
  return unknowns[SCALE] * (axis ? exp(unknowns[STRETCH]) : 1);
}

// Returns whether the place is in front of the projector.
static bool miss(const double *unknowns, double axes[3][3], const double place[3],
                 const double pixel[2], double out[2]) {
  double depth = unknowns[NEARNESS] * dot(axes[2], place);
  for (int i = 0; i < 2; i++) {
    double flat = unknowns[MIDDLE_U + i] + scale_along(unknowns, i) * dot(axes[i], place);
    out[i] = (flat + unknowns[AXIS_U + i] * depth) / (1 + depth) - pixel[i];
  }
  return depth > -1;
}

static void pixel_residuals(const struct problem *problem, const double *unknowns, double *out) {
  double axes[3][3];
  turn_axes(problem, unknowns + TURN, axes);
  for (int i = 0; i < problem->count; i++, out += 2)
    miss(unknowns, axes, problem->places[i], problem->pixels[i], out);
}

// From the direct linear transform if `nearness` is 0, and else from a view without perspective.
static void start(struct problem *problem, double nearness, double unknowns[UNKNOWNS]) {
  double matrix[LINEAR_UNKNOWNS] = {0}, *right = problem->axes[0], *down = problem->axes[1];
  double forward[3] = {0};
  minimise((struct search){problem, linear_residuals}, matrix,
           nearness ? AFFINE_UNKNOWNS : LINEAR_UNKNOWNS);
  memcpy(right, matrix, sizeof forward);
  memcpy(down, matrix + 4, sizeof forward);
  memset(unknowns, 0, UNKNOWNS * sizeof *unknowns);
  unknowns[MIDDLE_U] = matrix[3];
  unknowns[MIDDLE_V] = matrix[7];
  if (!nearness) {
    memcpy(forward, matrix + 8, sizeof forward);
    double length = take_across(forward, (double[3]){0});
    unknowns[AXIS_U] = dot(right, forward) / length;
    unknowns[AXIS_V] = dot(down, forward) / length;
  }
  take_across(down, forward);
  unknowns[SCALE] = take_across(right, forward);
  take_across(down, right);
  cross(right, down, problem->axes[2]);
  unknowns[NEARNESS] = nearness ? nearness : dot(matrix + 8, problem->axes[2]);
}

// The place in the room that has this pixel at the middle's depth, moved forward by `depth`.
static void locate(const struct problem *problem, const double *unknowns, double axes[3][3],
                   const double pixel[2], double depth, double out[3]) {
  for (int i = 0; i < 3; i++) {
    double place = depth * axes[2][i];
    for (int axis = 0; axis < 2; axis++)
      place +=
          (pixel[axis] - unknowns[MIDDLE_U + axis]) / scale_along(unknowns, axis) * axes[axis][i];
    out[i] = problem->middle[i] + problem->spread * place;
  }
}

static struct lens_fit measure(const struct problem *problem, const double *unknowns,
                               const struct lens_points *points, const bool *left_out) {
  struct lens_fit fit = {0};
  double axes[3][3];
  turn_axes(problem, unknowns + TURN, axes);
  for (int i = 0; i < points->count; i++) {
    double place[3], pixel[2], off[2];
    normalise_point(problem, points, i, place, pixel);
    bool in_front = miss(unknowns, axes, place, pixel, off);
    fit.errors[i] = problem->diagonal * hypot(off[0], off[1]);
    if (!left_out[i])
      fit.squares += in_front ? fit.errors[i] * fit.errors[i] : INFINITY;
  }
  double x = points->resolution[0] / problem->diagonal / 2;
  double y = points->resolution[1] / problem->diagonal / 2;
  const double corners[3][2] = {{-x, y}, {x, y}, {-x, -y}};
  for (int i = 0; i < 3; i++)
    locate(problem, unknowns, axes, corners[i], 0, fit.lens.corners[i]);
  locate(problem, unknowns, axes, unknowns + AXIS_U, -1 / unknowns[NEARNESS], fit.lens.position);
  return fit;
}

// The linear transform alone is lost with five points, a wrong one, or all but one in a plane.
struct lens_fit lens_fit(const struct lens_points *points, const bool left_out[LENS_POINT_LIMIT],
                         bool stretched) {
  static const double nearnesses[] = {0, 0.2, -0.2};
  struct problem problem;
  pose_problem(&problem, points, left_out);
  struct lens_fit best = {.squares = INFINITY};
  for (int i = 2 * problem.count < LINEAR_UNKNOWNS; i < 3; i++) {
    double unknowns[UNKNOWNS];
    start(&problem, nearnesses[i], unknowns);
    if (!isfinite(unknowns[NEARNESS] + dot(problem.axes[2], problem.axes[2])))
      continue;
    minimise((struct search){&problem, pixel_residuals}, unknowns, stretched ? UNKNOWNS : STRETCH);
    struct lens_fit fit = measure(&problem, unknowns, points, left_out);
    if (fit.squares < best.squares)
      best = fit;
  }
  return best;
}
