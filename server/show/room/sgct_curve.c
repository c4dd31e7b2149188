// SGCT's curved projections. Each lies round the user.
#include "server/show/room/curved_room.h"
#include "server/show/room/sgct.h"
#include "server/show/room/turning.h"
#include "sim/params/reading.h"

// Metres, as SGCT has them.
#define DOME_DIAMETER 14.8
#define CYLINDER_RADIUS 5.0

// If there is no such member, the value stays.
static bool read_within(const struct json_document *document, const cJSON *parent, const char *key,
                        double low, double high, double *value, struct error *error) {
  const cJSON *json = json_get(parent, key);
  if (json)
    *value = json->valuedouble;
  return !json || (cJSON_IsNumber(json) && *value >= low && *value <= high) ||
         REFUSE_AT(document, json, error, ERROR_BAD_VALUE,
                   "expected a number from %g to %g, got %s", low, high, json_excerpt(json).text);
}

static bool read_crop(const struct json_document *document, const cJSON *crop, struct curve *curve,
                      struct error *error) {
  static const char *const sides[] = {"left", "right", "bottom", "top"};
  double cut[4] = {0};
  if (!expect_object(document, crop, error))
    return false;
  for (int i = 0; i < 4; i++)
    if (!read_within(document, crop, sides[i], 0, 1, &cut[i], error))
      return false;
  curve_crop(curve, (double[]){cut[0], 1 - cut[1]}, (double[]){cut[2], 1 - cut[3]});
  return curve_check(curve, error) || REFUSE_HERE(document, crop, error);
}

static bool read_fisheye(const struct json_document *document, const cJSON *json,
                         struct curve *curve, struct error *error) {
  double field = 180, tilt = 0, diameter = DOME_DIAMETER, offset[3] = {0};
  if (!read_within(document, json, "fov", 1, 360, &field, error) ||
      !read_within(document, json, "tilt", -360, 360, &tilt, error) ||
      !read_within(document, json, "diameter", 0.2, ROOM_EXTENT_LIMIT, &diameter, error) ||
      !sgct_read_vector(document, json, "offset", "xyz", offset, error))
    return false;
  if (hypot(offset[0], hypot(offset[1], offset[2])) >= 1)
    return REFUSE_AT(document, json_get(json, "offset"), error, ERROR_BAD_VALUE,
                     "this counts in radii of the dome, and must stay inside it");
  *curve = curve_whole(PROJECTION_FISHEYE, diameter / 2, field);
  curve->tilt = tilt;
  curve->is_stretched = cJSON_IsFalse(json_get(json, "keepaspectratio"));
  // The offset moves the user to the right, to the front and up, within the tilted dome.
  curve->centre[0] = -offset[0] * curve->radius;
  curve->centre[1] = -offset[2] * curve->radius;
  curve->centre[2] = offset[1] * curve->radius;
  turn_about(curve->centre, 0, -tilt);
  return !json_get(json, "crop") || read_crop(document, json_get(json, "crop"), curve, error);
}

static bool read_cylinder(const struct json_document *document, const cJSON *json,
                          struct curve *curve, struct error *error) {
  double rotation = 0, bottom = 0, radius = CYLINDER_RADIUS;
  if (!read_within(document, json, "rotation", -360, 360, &rotation, error) ||
      !read_within(document, json, "heightoffset", -10, 10, &bottom, error) ||
      !read_within(document, json, "radius", 0.1, ROOM_EXTENT_LIMIT / 2, &radius, error))
    return false;
  *curve = curve_whole(PROJECTION_CYLINDRICAL, radius, 360);
  curve->heading = 0 - rotation;
  curve->up[0] = bottom * radius;
  curve->up[1] = (bottom + 1) * radius;
  return true;
}

bool sgct_read_curve(const struct json_document *document, const cJSON *json,
                     enum projection projection, const struct room *room,
                     struct projector *projector, struct error *error) {
  struct curve curve = curve_whole(projection, DOME_DIAMETER / 2, 360);
  if ((projection == PROJECTION_FISHEYE && !read_fisheye(document, json, &curve, error)) ||
      (projection == PROJECTION_CYLINDRICAL && !read_cylinder(document, json, &curve, error)))
    return false;
  for (int axis = 0; axis < 3; axis++)
    curve.centre[axis] += room->eye[axis];
  projector_set_curve(projector, room, curve);
  return true;
}
