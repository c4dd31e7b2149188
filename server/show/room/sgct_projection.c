#include "server/show/room/screen.h"
#include "server/show/room/sgct.h"
#include "server/show/room/turning.h"
#include "sim/params/reading.h"

#include <math.h>
#include <string.h>

static bool read_number(const struct json_document *document, const cJSON *parent, const char *key,
                        bool required, double *value, struct error *error) {
  const cJSON *json = json_get(parent, key);
  if (!json)
    return !required ||
           REFUSE_AT(document, parent, error, ERROR_MISSING_FIELD, "\"%s\" is missing", key);
  *value = json->valuedouble;
  return (cJSON_IsNumber(json) && fabs(*value) <= ROOM_EXTENT_LIMIT) ||
         REFUSE_AT(document, json, error, ERROR_BAD_VALUE, "expected a number within ±%g, got %s",
                   ROOM_EXTENT_LIMIT, json_excerpt(json).text);
}

bool sgct_read_vector(const struct json_document *document, const cJSON *parent, const char *key,
                      const char *axes, double *values, struct error *error) {
  const cJSON *json = json_get(parent, key);
  bool ok = !json || expect_object(document, json, error);
  for (int i = 0; json && ok && axes[i]; i++)
    ok = read_number(document, json, (char[]){axes[i], 0}, true, &values[i], error);
  return ok;
}

static bool read_plane(const struct json_document *document, const cJSON *projection,
                       struct screen *screen, struct error *error) {
  static const char *const keys[] = {"lowerleft", "upperright", "upperleft"};
  for (int i = 0; i < 3; i++) {
    if (!json_get(projection, keys[i]))
      return REFUSE_AT(document, projection, error, ERROR_MISSING_FIELD, "\"%s\" is missing",
                       keys[i]);
    if (!sgct_read_vector(document, projection, keys[i], "xyz", screen->corners[i], error))
      return false;
  }
  for (int axis = 0; axis < 3; axis++)
    screen->corners[1][axis] += screen->corners[0][axis] - screen->corners[2][axis];
  return true;
}

// The tangents of the angles to both sides of one axis, from the whole angle or from each.
static bool read_angles(const struct json_document *document, const cJSON *fov,
                        const char *const keys[3], double tangents[2], struct error *error) {
  double whole = 0;
  if (!read_number(document, fov, keys[2], false, &whole, error))
    return false;
  for (int side = 0; side < 2; side++) {
    double angle = whole / 2;
    if (!read_number(document, fov, keys[side], !json_get(fov, keys[2]), &angle, error))
      return false;
    if (fabs(angle) >= 90)
      return REFUSE_AT(document, fov, error, ERROR_BAD_VALUE,
                       "a flat picture reaches less than 90° to a side, and \"%s\" is %g°",
                       keys[side], angle);
    tangents[side] = tan(angle * RADIANS);
  }
  return tangents[0] + tangents[1] > 0 ||
         REFUSE_AT(document, fov, error, ERROR_BAD_VALUE,
                   "\"%s\" and \"%s\" must add up to more than 0°", keys[0], keys[1]);
}

static void turn_by_quaternion(double point[3], const double q[4]) {
  double squared = q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3], twice[3];
  for (int i = 0, a = 1, b = 2; i < 3; a = b, b = i++)
    twice[i] = 2 * (q[a] * point[b] - q[b] * point[a]) / squared;
  for (int i = 0, a = 1, b = 2; i < 3; a = b, b = i++)
    point[i] += q[3] * twice[i] + q[a] * twice[b] - q[b] * twice[a];
}

static bool turn(const struct json_document *document, const cJSON *projection,
                 struct screen *screen, struct error *error) {
  const cJSON *json = json_get(projection, "orientation");
  double yaw = 0, pitch = 0, roll = 0, q[4] = {0, 0, 0, 1};
  if (json && !expect_object(document, json, error))
    return false;
  bool quaternion = json_get(json, "w") || json_get(json, "x");
  if ((quaternion && !sgct_read_vector(document, projection, "orientation", "xyzw", q, error)) ||
      !read_number(document, json, "heading", false, &yaw, error) ||
      !read_number(document, json, "yaw", false, &yaw, error) ||
      !read_number(document, json, "pitch", false, &pitch, error) ||
      !read_number(document, json, "roll", false, &roll, error))
    return false;
  if (hypot(hypot(q[0], q[1]), hypot(q[2], q[3])) < 1e-6)
    return REFUSE_AT(document, json, error, ERROR_BAD_VALUE, "the quaternion has no length");
  for (int i = 0; i < 3; i++) {
    turn_about(screen->corners[i], 2, -roll);
    turn_about(screen->corners[i], 0, pitch);
    turn_about(screen->corners[i], 1, -yaw);
    turn_by_quaternion(screen->corners[i], q);
  }
  return true;
}

static bool read_field_of_view(const struct json_document *document, const cJSON *projection,
                               struct screen *screen, struct error *error) {
  const cJSON *fov = json_get(projection, "fov");
  double x[2], y[2], distance = 10, offset[3] = {0};
  if (!fov)
    return REFUSE_AT(document, projection, error, ERROR_MISSING_FIELD, "\"fov\" is missing");
  if (!expect_object(document, fov, error) ||
      !read_angles(document, fov, (const char *[]){"left", "right", "hfov"}, x, error) ||
      !read_angles(document, fov, (const char *[]){"down", "up", "vfov"}, y, error) ||
      !read_number(document, projection, "distance", false, &distance, error) ||
      !read_number(document, fov, "distance", false, &distance, error) ||
      !sgct_read_vector(document, projection, "offset", "xyz", offset, error))
    return false;
  if (distance <= 0)
    return REFUSE_AT(document, projection, error, ERROR_BAD_VALUE,
                     "\"distance\" must be more than 0, not %g", distance);
  *screen = (struct screen){{{-x[0], -y[0], -1}, {x[1], -y[0], -1}, {-x[0], y[1], -1}}};
  if (!turn(document, projection, screen, error))
    return false;
  for (int i = 0; i < 9; i++)
    screen->corners[i / 3][i % 3] = distance * screen->corners[i / 3][i % 3] + offset[i % 3];
  return true;
}

bool sgct_read_projection(const struct json_document *document, const cJSON *viewport,
                          const struct room *room, struct projector *projector,
                          struct error *error) {
  static const char *const curved[] = {[PROJECTION_FISHEYE] = "FisheyeProjection",
                                       [PROJECTION_CYLINDRICAL] = "CylindricalProjection",
                                       [PROJECTION_EQUIRECTANGULAR] = "EquirectangularProjection"};
  struct screen *screen = &projector->screen;
  const cJSON *projection = json_get(viewport, "projection"), *type = json_get(projection, "type");
  if (!type)
    return REFUSE_AT(document, projection ? projection : viewport, error, ERROR_MISSING_FIELD,
                     "a viewport needs a \"projection\" with a \"type\"");
  const char *name = json_text(projection, "type", "");
  for (enum projection kind = PROJECTION_FISHEYE; kind <= PROJECTION_EQUIRECTANGULAR; kind++)
    if (!strcmp(name, curved[kind]))
      return sgct_read_curve(document, projection, kind, room, projector, error);
  bool plane = !strcmp(name, "ProjectionPlane");
  if (!plane && strcmp(name, "PlanarProjection") != 0 &&
      strcmp(name, "TextureMappedProjection") != 0)
    return REFUSE_AT(
        document, type, error, ERROR_UNSUPPORTED,
        "the projection %s is not supported; ProjectionPlane is, and so are the Planar, "
        "TextureMapped, Fisheye, Cylindrical and Equirectangular ones",
        json_excerpt(type).text);
  return (plane ? read_plane : read_field_of_view)(document, projection, screen, error) &&
         (screen_check(screen, error) || REFUSE_HERE(document, projection, error));
}
