#include "protocol/support/memory.h"
#include "sim/geometry/precise.h"
#include "sim/shapes/sizing.h"
#include "sim/shapes/sweep.h"

struct tube_params {
  struct param_points points;
  double radius, taper;
  int sides, segments;
  bool closed, caps;
};

#define PARAMS_STRUCT struct tube_params
static const struct param rows[] = {
    {PARAM(points), PARAM_POINTS, "[[-0.5,-0.2,0],[0,0.2,-0.5],[0.5,-0.2,0],[0,0.2,0.5]]", -1e4,
     1e4, "m", "Places that the curve passes through", .rebuild = true},
    {PARAM(closed), PARAM_SWITCH, "false", 0, 0, "", "Whether the curve is a loop",
     .rebuild = true},
    {PARAM(radius), PARAM_NUMBER, "0.08", 1e-4, 100, "m", "Half its thickness", .rebuild = true},
    {PARAM(taper), PARAM_NUMBER, "0", 0, 1, "",
     "How much an open tube narrows; 1 ends it in a point", .rebuild = true},
    {PARAM(sides), PARAM_INTEGER, "24", 3, 500, "", "Edges round it", .rebuild = true},
    {PARAM(segments), PARAM_INTEGER, "24", 1, 1000, "", "Cells from one place to the next",
     .rebuild = true},
    {PARAM(caps), PARAM_SWITCH, "true", 0, 0, "", "Whether an open tube has lids", .rebuild = true},
};

struct curve {
  vec3 knots[PARAM_POINT_LIMIT];
  int count;
  bool closed;
};

static double gap(const vec3 a, const vec3 b) {
  return precise_length(precise_between(a, b));
}

// Leaves out a place that repeats the one before, as a loop's last often repeats its first.
static void read_curve(struct curve *curve, const struct tube_params *params) {
  *curve = (struct curve){.closed = params->closed};
  for (int i = 0; i < params->points.count; i++) {
    const double *point = params->points.value[i];
    glm_vec3_copy((vec3){point[0], point[1], point[2]}, curve->knots[curve->count]);
    curve->count += !i || gap(curve->knots[curve->count], curve->knots[curve->count - 1]) > 1e-6;
  }
  if (curve->closed && curve->count > 1 &&
      gap(curve->knots[0], curve->knots[curve->count - 1]) <= 1e-6)
    curve->count--;
}

// An open curve carries straight on past its ends.
static void knot(const struct curve *curve, int index, double out[3]) {
  int end = CLAMPED(index, 0, curve->count - 1);
  for (int axis = 0; axis < 3; axis++)
    out[axis] = curve->closed || index == end
                    ? curve->knots[(index + curve->count) % curve->count][axis]
                    : 2.0 * curve->knots[end][axis] - curve->knots[2 * end - index][axis];
}

// The centripetal Catmull-Rom spline, which makes no loops where places are unevenly spaced.
static void curve_point(const struct curve *curve, int span, double share, vec3 out) {
  double p[4][3], times[4] = {0};
  for (int i = 0; i < 4; i++) {
    knot(curve, span + i - 1, p[i]);
    if (i)
      times[i] = times[i - 1] + sqrt(hypot(hypot(p[i][0] - p[i - 1][0], p[i][1] - p[i - 1][1]),
                                           p[i][2] - p[i - 1][2]) +
                                     1e-9);
  }
  double time = times[1] + share * (times[2] - times[1]);
  for (int level = 1; level <= 3; level++) {
    for (int i = 0; i < 4 - level; i++) {
      int from = level < 3 ? i : 1, to = level < 3 ? i + level : 2;
      for (int axis = 0; axis < 3; axis++)
        p[i][axis] +=
            (p[i + 1][axis] - p[i][axis]) * (time - times[from]) / (times[to] - times[from]);
    }
  }
  glm_vec3_copy((vec3){p[0][0], p[0][1], p[0][2]}, out);
}

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  const struct tube_params *params = request->params;
  struct curve curve;
  read_curve(&curve, params);
  if (curve.count < 2 + curve.closed)
    return REFUSE(error, ERROR_BAD_VALUE, "points: %s tube needs %d different places, not %d",
                  curve.closed ? "a closed" : "an open", 2 + curve.closed, curve.count);
  int spans = curve.count - !curve.closed, count = spans * params->segments + !curve.closed;
  if (!shape_check_triangles(sweep_triangles(count, params->sides), "lower sides or segments",
                             error))
    return false;
  struct spine_point *points = allocate(count, sizeof *points);
  for (int i = 0; i < count; i++) {
    int span = SMALLER(i / params->segments, spans - 1);
    curve_point(&curve, span, (double)i / params->segments - span, points[i].position);
    points[i].radius = params->radius * (curve.closed ? 1 : 1 - params->taper * i / (count - 1));
    glm_vec3_one(points[i].color);
  }
  sweep_add(mesh, &(struct sweep){points, count, params->sides, curve.closed, params->caps});
  free(points);
  if (request->size_given)
    mesh_fit(mesh, shape_longest_side(request));
  mesh->has_uv = true;
  return true;
}

const struct shape_type tube_shape = {
    "tube", "A tube along a smooth curve; without a size it keeps its own coordinates",
    PARAM_TABLE(rows), build};
