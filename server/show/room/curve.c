#include "server/show/room/curve.h"

#include "protocol/support/memory.h"
#include "server/show/room/turning.h"

#include <assert.h>

const char *const projection_names[] = {"flat", "fisheye", "cylindrical", "equirectangular", NULL};

static bool is_cylinder(const struct curve *curve) {
  return curve->projection == PROJECTION_CYLINDRICAL;
}

static double share_of(const double range[2], double share) {
  return range[0] + share * (range[1] - range[0]);
}

struct curve curve_whole(enum projection projection, double radius, double field_of_view) {
  assert(projection != PROJECTION_FLAT && radius > 0 && field_of_view > 0);
  double half = field_of_view / 2;
  double top = projection == PROJECTION_FISHEYE       ? half
               : projection == PROJECTION_CYLINDRICAL ? radius
                                                      : 90;
  return (struct curve){projection, .radius = radius, .field_of_view = field_of_view,
                        .across = {-half, half}, .up = {-top, top}};
}

bool curve_check(const struct curve *curve, struct error *error) {
  const double *across = curve->across, *up = curve->up;
  if (fmin(curve_width(curve), curve_height(curve)) < 1e-3)
    return REFUSE(error, ERROR_BAD_VALUE, "the picture is under a millimetre wide or high");
  if (curve->projection == PROJECTION_FISHEYE)
    return hypot(CLAMPED(0, across[0], across[1]), CLAMPED(0, up[0], up[1])) <
               curve->field_of_view / 2 ||
           REFUSE(error, ERROR_BAD_VALUE, "the picture lies outside the fisheye's circle");
  if (across[1] - across[0] > 360 + 1e-6)
    return REFUSE(error, ERROR_BAD_VALUE, "the picture spans %g°, which is more than a turn",
                  across[1] - across[0]);
  return is_cylinder(curve) || fmax(-up[0], up[1]) < 90 + 1e-6 ||
         REFUSE(error, ERROR_BAD_VALUE,
                "the picture reaches beyond a pole; keep \"up\" within 0 and 1");
}

void curve_crop(struct curve *curve, const double across[2], const double up[2]) {
  const struct curve whole = *curve;
  for (int end = 0; end < 2; end++) {
    curve->across[end] = share_of(whole.across, across[end]);
    curve->up[end] = share_of(whole.up, up[end]);
  }
}

double curve_width(const struct curve *curve) {
  return (curve->across[1] - curve->across[0]) * RADIANS * curve->radius;
}

double curve_height(const struct curve *curve) {
  return (curve->up[1] - curve->up[0]) * (is_cylinder(curve) ? 1 : RADIANS * curve->radius);
}

bool curve_is_ring(const struct curve *curve) {
  return curve->projection != PROJECTION_FISHEYE &&
         fabs(curve->across[1] - curve->across[0] - 360) < 1e-6;
}

// In radii from the centre, before it is turned.
static void local_point(const struct curve *curve, double x, double y, double point[3]) {
  double level = is_cylinder(curve) ? 1 : cos(y * RADIANS), away = hypot(x, y);
  if (curve->projection == PROJECTION_FISHEYE) {
    double scale = away > 0 ? sin(away * RADIANS) / away : 0;
    point[0] = scale * x;
    point[1] = cos(away * RADIANS);
    point[2] = scale * y;
  } else {
    point[0] = level * sin(x * RADIANS);
    point[1] = is_cylinder(curve) ? y / curve->radius : sin(y * RADIANS);
    point[2] = -level * cos(x * RADIANS);
  }
}

static void to_room(const struct curve *curve, double point[3]) {
  turn_about(point, 0, -curve->tilt);
  turn_about(point, 1, -curve->heading);
  for (int axis = 0; axis < 3; axis++)
    point[axis] = curve->centre[axis] + curve->radius * point[axis];
}

static void from_room(const struct curve *curve, const double point[3], double local[3]) {
  for (int axis = 0; axis < 3; axis++)
    local[axis] = (point[axis] - curve->centre[axis]) / curve->radius;
  turn_about(local, 1, curve->heading);
  turn_about(local, 0, curve->tilt);
}

void curve_point(const struct curve *curve, double across, double up, double point[3]) {
  double x = share_of(curve->across, across), y = share_of(curve->up, up);
  double beyond =
      curve->projection == PROJECTION_FISHEYE ? fmax(2 * hypot(x, y) / curve->field_of_view, 1) : 1;
  local_point(curve, x / beyond, y / beyond, point);
  to_room(curve, point);
}

bool curve_covers(const struct curve *curve, const double point[3]) {
  double local[3], x, y;
  from_room(curve, point, local);
  double level = hypot(local[0], local[2]), away = atan2(level, local[1]) / RADIANS;
  if (curve->projection == PROJECTION_FISHEYE) {
    if (away > curve->field_of_view / 2)
      return false;
    x = level > 0 ? away * local[0] / level : 0;
    y = level > 0 ? away * local[2] / level : 0;
  } else {
    x = atan2(local[0], -local[2]) / RADIANS;
    x -= 360 * floor((x - curve->across[0]) / 360);
    y = is_cylinder(curve) ? local[1] * curve->radius : 90 - away;
  }
  return x >= curve->across[0] && x <= curve->across[1] && y >= curve->up[0] && y <= curve->up[1];
}

void curve_unroll(const struct curve *curve, double corners[3][3]) {
  double x = share_of(curve->across, 0.5), y = share_of(curve->up, 0.5), middle[3];
  double width = curve_width(curve) / curve->radius, height = curve_height(curve) / curve->radius;
  local_point(curve, x, y, middle);
  for (int corner = 0; corner < 3; corner++) {
    double *point = corners[corner], right = width * ((corner == 1) - 0.5);
    double up = height * ((corner == 2) - 0.5);
    bool is_fisheye = curve->projection == PROJECTION_FISHEYE;
    point[0] = right;
    point[1] = is_fisheye ? 0 : up;
    point[2] = is_fisheye ? up : 0;
    if (is_fisheye) { // straight down from the pole
      double bearing = atan2(x, y) / RADIANS;
      turn_about(point, 1, -bearing);
      turn_about(point, 0, hypot(x, y));
      turn_about(point, 1, bearing);
    } else {
      turn_about(point, 0, is_cylinder(curve) ? 0 : y);
      turn_about(point, 1, -x);
    }
    for (int axis = 0; axis < 3; axis++)
      point[axis] += middle[axis];
    to_room(curve, point);
  }
}

void curve_keep_inside(const struct curve *curve, double margin, double eye[3]) {
  double local[3];
  from_room(curve, eye, local);
  double reach = hypot(hypot(local[0], local[2]), is_cylinder(curve) ? 0 : local[1]);
  double most = 1 - margin / curve->radius;
  if (reach <= most)
    return;
  for (int axis = 0; axis < 3; axis++)
    eye[axis] = local[axis] * (axis == 1 && is_cylinder(curve) ? 1 : most / reach);
  to_room(curve, eye);
}

cJSON *curve_to_json(const struct curve *curve) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "projection", projection_names[curve->projection]);
  cJSON_AddItemToObject(json, "centre", cJSON_CreateDoubleArray(curve->centre, 3));
  cJSON_AddNumberToObject(json, "radius", curve->radius);
  cJSON_AddNumberToObject(json, "tilt", curve->tilt);
  cJSON_AddNumberToObject(json, "heading", curve->heading);
  if (curve->projection == PROJECTION_FISHEYE)
    cJSON_AddNumberToObject(json, "field_of_view", curve->field_of_view);
  cJSON_AddItemToObject(json, "across", cJSON_CreateDoubleArray(curve->across, 2));
  cJSON_AddItemToObject(json, "up", cJSON_CreateDoubleArray(curve->up, 2));
  cJSON_AddNumberToObject(json, "facing", curve->facing);
  cJSON_AddBoolToObject(json, "on_room", curve->is_on_room);
  if (curve->is_stretched)
    cJSON_AddTrueToObject(json, "stretch");
  return json;
}
