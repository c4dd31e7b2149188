#include "server/show/room/room_reader.h"

#include "protocol/support/log.h"
#include "protocol/support/text.h"
#include "server/show/room/curve_reader.h"
#include "server/show/room/curved_room.h"
#include "server/show/room/hours.h"
#include "server/show/room/layout_reader.h"
#include "server/show/room/mpcdi.h"
#include "server/show/room/screen.h"
#include "server/show/room/sensor_reader.h"
#include "server/show/room/sgct.h"
#include "sim/geometry/room_place.h"
#include "sim/params/reading.h"

#include <math.h>
#include <string.h>

enum { ROOM_VERSION = 1 };
#define FAR ROOM_EXTENT_LIMIT

struct room_params {
  struct param_vector size, eye, offset;
  double eye_separation;
  param_text import;
};

#define PARAMS_STRUCT struct room_params
static const struct param room_rows[] = {
    {PARAM(size), PARAM_VECTOR, NULL, 0.01, FAR, "m"},
    {PARAM(eye), PARAM_VECTOR, NULL, -FAR, FAR, "m"},
    {PARAM(eye_separation), PARAM_NUMBER, "0.064", 0, 1, "m"},
    {PARAM(import), PARAM_FILE},
    {PARAM(offset), PARAM_VECTOR, NULL, -FAR, FAR, "m"},
};
static const struct param_table room_table = PARAM_TABLE(room_rows);
#undef PARAMS_STRUCT

struct projector_params {
  int wall, stereo;
  struct param_points corners;
  struct param_vector across, up, part;
  double overlap;
  param_text mesh, blend_mask, black_mask;
  struct curve_params curve;
};

#define PARAMS_STRUCT struct projector_params
static const struct param projector_rows[] = {
    {PARAM(wall), PARAM_CHOICE, "front", .choices = wall_names + WALL_FRONT},
    {PARAM(corners), PARAM_POINTS, NULL, -FAR, FAR, "m"},
    {PARAM(across), PARAM_VECTOR, "0,1", -1, 2, "", .fewest = 2, .most = 2},
    {PARAM(up), PARAM_VECTOR, "0,1", -1, 2, "", .fewest = 2, .most = 2},
    {PARAM(part), PARAM_VECTOR, "1,1", 1, PROJECTOR_LIMIT, "", .fewest = 2, .most = 2},
    {PARAM(overlap), PARAM_NUMBER, "0", 0, FAR, "m"},
    {PARAM(stereo), PARAM_CHOICE, "mono", .choices = stereo_names},
    {PARAM(mesh), PARAM_FILE},
    {PARAM(blend_mask), PARAM_FILE},
    {PARAM(black_mask), PARAM_FILE},
};
static const struct param_table projector_table = PARAM_TABLE(projector_rows);

static bool check_part(const struct projector_params *params, double width, struct error *error) {
  double number = params->part.value[0], count = params->part.value[1];
  if (number != floor(number) || count != floor(count) || number > count)
    return REFUSE(error, ERROR_BAD_VALUE,
                  "\"part\" is two whole numbers, such as [1, 3] for the first of three");
  if (count == 1 && params->overlap > 0)
    return REFUSE(error, ERROR_MISSING_FIELD,
                  "\"overlap\" needs \"part\", such as [1, 2] for the first of two");
  double most = count > 2 ? width / (count + 1) : 0.9 * width;
  return params->overlap <= most ||
         REFUSE(error, ERROR_BAD_VALUE,
                "%g pictures on %g metres may overlap by at most %.3g metres, not %g", count, width,
                most, params->overlap);
}

// Narrows a screen to one of several equal pictures side by side.
static bool take_part(struct screen *screen, const struct projector_params *params,
                      struct error *error) {
  const double *a = screen->corners[0], *b = screen->corners[1];
  double width = hypot(a[0] - b[0], hypot(a[1] - b[1], a[2] - b[2]));
  if (!check_part(params, width, error))
    return false;
  double number = params->part.value[0], count = params->part.value[1];
  double shared = params->overlap / width, step = (1 - shared) / count;
  *screen = screen_part(screen, (double[]){(number - 1) * step, number * step + shared},
                        (double[]){0, 1});
  return true;
}

static bool place_curved(struct projector *projector, const struct room *room,
                         const struct projector_params *params, struct error *error) {
  struct curve curve;
  if (!curve_place(&curve, room, &params->curve, error))
    return false;
  curve_crop(&curve, params->across.value, params->up.value);
  if (!check_part(params, curve_width(&curve), error))
    return false;
  curve_take_part(&curve, (int)params->part.value[0] - 1, (int)params->part.value[1],
                  params->overlap);
  projector_set_curve(projector, room, curve);
  return curve_check(&curve, error);
}

static bool find_wall(struct projector *projector, const struct room *room, const cJSON *wall,
                      enum wall named, struct error *error) {
  int count = room->layout.corner_count;
  double number = wall->valuedouble;
  if (room_is_curved(&room->layout) && (cJSON_IsNumber(wall) || named < WALL_FLOOR))
    return REFUSE(error, ERROR_BAD_VALUE,
                  "this room has no flat wall; give the projector a \"projection\", such as \"%s\"",
                  room->layout.form == ROOM_DOME ? "fisheye" : "cylindrical");
  if (!cJSON_IsNumber(wall)) {
    projector->wall = named;
    projector->side = room_side_named(room, named);
    return true;
  }
  if (number != floor(number) || number < 1 || number > count)
    return REFUSE(error, ERROR_BAD_VALUE, "the walls are numbered from 1 to %d; there is no %g",
                  count, number);
  projector->side = room_side_in_file(room, (int)number - 1);
  return true;
}

static bool place_projector(struct projector *projector, const struct room *room, const cJSON *json,
                            const struct projector_params *params, struct error *error) {
  const cJSON *wall = json_get(json, "wall");
  if (!!wall + !!json_get(json, "corners") + !!json_get(json, "projection") != 1)
    return REFUSE(error, ERROR_MISSING_FIELD,
                  "a projector has either \"wall\" or \"corners\", or a curved \"projection\"");
  const double *across = params->across.value, *up = params->up.value;
  if (across[0] >= across[1] || up[0] >= up[1])
    return REFUSE(error, ERROR_BAD_VALUE, "\"%s\" is [from, to], with the smaller share first",
                  across[0] >= across[1] ? "across" : "up");
  if (json_get(json, "projection"))
    return place_curved(projector, room, params, error);
  if (!expect_no_curve(json, error))
    return false;
  struct screen whole;
  if (wall) {
    if (!find_wall(projector, room, wall, WALL_FRONT + params->wall, error))
      return false;
    whole =
        projector->side < 0 ? room_wall(room, projector->wall) : room_side(room, projector->side);
  } else if (params->corners.count == 3) {
    memcpy(whole.corners, params->corners.value, sizeof whole.corners);
  } else {
    return REFUSE(error, ERROR_BAD_VALUE,
                  "\"corners\" has three points (lower left, lower right, upper left), not %d",
                  params->corners.count);
  }
  projector->screen = screen_part(&whole, across, up);
  return screen_check(&whole, error) && take_part(&projector->screen, params, error) &&
         screen_check(&projector->screen, error);
}

static bool place_by_points(struct projector *projector, const struct room *room,
                            const struct json_document *document, const cJSON *json,
                            struct error *error) {
  int others = 0;
  for (int i = 0; i < room->projector_count; i++)
    others += lights_objects(&room->projectors[i].on_objects);
  if (others == OBJECT_PROJECTOR_LIMIT)
    return REFUSE_AT(document, json, error, ERROR_TOO_LARGE,
                     "a room may have at most %d projectors that are placed by points", others);
  if (!object_projector_read(&projector->on_objects, document, json, error))
    return false;
  memcpy(projector->screen.corners, projector->on_objects.finding.lens.corners,
         sizeof projector->screen.corners);
  return true;
}

static bool read_projector(struct room *room, const struct json_document *document,
                           const cJSON *json, struct error *error) {
  struct projector_params params = {0};
  params_set_initial(&projector_table, &params);
  params_set_initial(&curve_table, &params.curve);
  const struct table_target targets[] = {{&projector_table, &params},
                                         {&curve_table, &params.curve}};
  const char *const others[] = {"pjlink", cJSON_IsNumber(json_get(json, "wall")) ? "wall" : NULL,
                                NULL};
  bool by_points = is_object_projector(json);
  if (!expect_name(document, json, error) ||
      (!by_points && !read_members(document, json, others, targets, 2, error)))
    return false;
  const struct projector *imported = room_find_projector(room, json->string);
  if (imported && cJSON_GetArraySize(json) == 1 && json_get(json, "pjlink"))
    return pjlink_address_read(&room->projectors[imported - room->projectors].pjlink, document,
                               json, error);
  if (imported)
    return REFUSE_AT(document, json, error, ERROR_BAD_VALUE,
                     "the imported set-up already has a projector of this name, to which only "
                     "\"pjlink\" can be added");
  if (room->projector_count == PROJECTOR_LIMIT)
    return REFUSE_AT(document, json, error, ERROR_TOO_LARGE,
                     "a room may have at most %d projectors", PROJECTOR_LIMIT);
  struct projector *projector = room_add_projector(room, json->string);
  if (!pjlink_address_read(&projector->pjlink, document, json, error))
    return false;
  if (by_points)
    return place_by_points(projector, room, document, json, error);
  projector->stereo = params.stereo;
  const char *files[ROOM_FILE_COUNT] = {params.mesh, params.blend_mask, params.black_mask};
  for (int i = 0; i < ROOM_FILE_COUNT; i++)
    text_copy(projector->files[i], PATH_CAPACITY, files[i]);
  return place_projector(projector, room, json, &params, error) ||
         REFUSE_HERE(document, json, error);
}

static bool import_sgct(struct room *room, const char *path, struct error *error) {
  struct json_document document;
  if (!file_read_json(path, &document, error))
    return false;
  bool ok = sgct_read(room, &document, error);
  json_free(&document);
  return ok;
}

static bool import_set_up(struct room *room, const struct room_params *params,
                          struct error *error) {
  const char *path = params->import;
  bool ok = is_mpcdi_file(path) ? mpcdi_read(room, path, is_mpcdi_package(path), error)
                                : import_sgct(room, path, error);
  for (int axis = 0; axis < 3; axis++) {
    double offset = params->offset.value[axis];
    room->eye[axis] += offset;
    for (int i = 0; i < room->projector_count; i++) {
      struct projector *projector = &room->projectors[i];
      projector->curve.centre[axis] += offset;
      projector->viewpoint[axis] += offset;
      for (int corner = 0; corner < 3; corner++)
        projector->screen.corners[corner][axis] += offset;
    }
  }
  return ok;
}

// Over the origin, unless an outline leaves little space there.
static void place_eye(struct room *room) {
  const struct room_layout *layout = &room->layout;
  if (room->eye[1] >= layout->size[1])
    room->eye[1] = layout->size[1] / 2;
  if (room_depth(layout, 0, 0) < layout->clearance / 2) {
    room->eye[0] = layout->centre[0];
    room->eye[2] = layout->centre[1];
  }
}

static bool read_own_format(struct room *room, const struct json_document *document,
                            const cJSON *json, struct error *error) {
  static const char *const keys[] = {"projectors", "sensors", "version", "outline", "height",
                                     "cylinder",   "dome",    "hours",   NULL};
  struct room_params params = {0};
  if (json_number(json, "version", ROOM_VERSION) != ROOM_VERSION)
    return REFUSE_AT(document, json_get(json, "version"), error, ERROR_UNSUPPORTED,
                     "this Fieldcast reads rooms of version %d", ROOM_VERSION);
  if (!read_members(document, json, keys, &(struct table_target){&room_table, &params}, 1, error))
    return false;
  if (params.offset.count && !params.import[0])
    return REFUSE_AT(document, json_get(json, "offset"), error, ERROR_MISSING_FIELD,
                     "this moves a set-up that \"import\" names, and there is none");
  if (!layout_read(room, document, json, params.size.count ? params.size.value : NULL, error))
    return false;
  const cJSON *hours = json_get(json, "hours");
  room->hours = hours ? hours_read(document, hours, error) : NULL;
  if (hours && !room->hours)
    return false;
  place_eye(room);
  if (params.import[0] && !import_set_up(room, &params, error))
    return REFUSE_HERE(document, json_get(json, "import"), error);
  if (params.eye.count)
    memcpy(room->eye, params.eye.value, sizeof room->eye);
  if (json_get(json, "eye_separation"))
    room->eye_separation = params.eye_separation;

  const cJSON *projectors = json_get(json, "projectors");
  if (projectors && !expect_object(document, projectors, error))
    return false;
  for (const cJSON *item = projectors ? projectors->child : NULL; item; item = item->next)
    if (!read_projector(room, document, item, error))
      return false;
  if (!projectors && !room->projector_count)
    room_add_default_projectors(room);
  return sensors_read(room, document, json_get(json, "sensors"), error);
}

// The usual cause is corners in the wrong order, but a tracked eye may yet come round.
static bool finish(struct room *room, const char *name, bool ok) {
  if (!ok)
    room_free(room);
  if (room->projector_count)
    room_note_lit(room);
  room_place_viewpoints(room);
  for (int i = 0; i < room->projector_count; i++) {
    const struct projector *projector = &room->projectors[i];
    double place[3];
    screen_locate(&projector->screen, room->eye, place);
    if (place[2] <= 0 && !projector->has_viewpoint && !projector->is_fixed &&
        !lights_objects(&projector->on_objects) && projector->curve.projection == PROJECTION_FLAT)
      log_warning("%s: the eye is not in front of projector %s. Corners go lower left, lower "
                  "right, upper left, as the audience sees them",
                  name, projector->name);
  }
  return ok;
}

bool room_read(struct room *room, const struct json_document *document, const cJSON *json,
               struct error *error) {
  char path[PATH_CAPACITY];
  room_init(room);
  if (!json) {
    room_add_default_projectors(room);
    return true;
  }
  if (cJSON_IsString(json))
    return (path_resolve(path, document->name, json->valuestring, error) &&
            room_load(room, path, error)) ||
           REFUSE_HERE(document, json, error);
  return finish(room, document->name, read_own_format(room, document, json, error));
}

bool room_load(struct room *room, const char *path, struct error *error) {
  struct json_document document;
  room_init(room);
  if (is_mpcdi_file(path))
    return finish(room, path, mpcdi_read(room, path, is_mpcdi_package(path), error));
  if (!file_read_json(path, &document, error))
    return false;
  const cJSON *root = document.root, *inner = json_get(root, "room");
  bool ok;
  if (is_sgct(root))
    ok = sgct_read(room, &document, error);
  else if (!inner && json_get(root, "scenes"))
    ok = REFUSE_AT(&document, root, error, ERROR_MISSING_FIELD, "this show has no \"room\"");
  else
    ok = read_own_format(room, &document, inner ? inner : root, error);
  ok = finish(room, path, ok);
  json_free(&document);
  return ok;
}

bool is_room(const cJSON *root) {
  static const char *const keys[] = {"room",    "projectors", "size", "eye",   "import", "sensors",
                                     "outline", "cylinder",   "dome", "hours", NULL};
  bool found = is_sgct(root);
  for (const char *const *key = keys; *key; key++)
    found |= json_get(root, *key) != NULL;
  return found && !json_get(root, "scenes");
}
