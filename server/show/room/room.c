#include "server/show/room/room.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "server/show/room/screen.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// An eye is kept this far in front of a screen, as in the pages.
#define LEAST_EYE_DISTANCE 0.02

const char *const wall_names[] = {"none", "front", "right",   "back",
                                  "left", "floor", "ceiling", NULL};
const char *const stereo_names[] = {"mono",  "side-by-side",          "top-bottom",          "left",
                                    "right", "side-by-side-inverted", "top-bottom-inverted", NULL};
const char *const room_file_names[] = {"mesh", "blend_mask", "black_mask", NULL};

void room_init(struct room *room) {
  *room = (struct room){{4, 2.5, 4}, {0, 1.6, 0}, 0.064};
}

void room_free(struct room *room) {
  free(room->projectors);
  *room = (struct room){0};
}

bool room_equal(const struct room *a, const struct room *b) {
  const char *first = (const char *)a, *second = (const char *)b;
  return !memcmp(first, second, offsetof(struct room, projectors)) &&
         a->projector_count == b->projector_count &&
         (!a->projector_count || !memcmp((const char *)a->projectors, (const char *)b->projectors,
                                         (size_t)a->projector_count * sizeof *a->projectors));
}

struct projector *room_add_projector(struct room *room, const char *name) {
  room->projectors =
      reallocate(room->projectors, (size_t)room->projector_count + 1, sizeof *room->projectors);
  struct projector *projector = &room->projectors[room->projector_count++];
  *projector = (struct projector){.viewport = {0, 0, 1, 1}};
  text_copy(projector->name, sizeof projector->name, name);
  return projector;
}

void room_add_default_projectors(struct room *room) {
  for (enum wall wall = WALL_FRONT; wall <= WALL_FLOOR; wall++) {
    struct projector *projector = room_add_projector(room, wall_names[wall]);
    projector->wall = wall;
    projector->screen = room_wall(room, wall);
  }
}

const struct projector *room_find_projector(const struct room *room, const char *name) {
  for (int i = 0; i < room->projector_count; i++)
    if (!strcmp(room->projectors[i].name, name))
      return &room->projectors[i];
  return NULL;
}

// The floor and the ceiling are as one sees them who faces the front and looks down or up.
struct screen room_wall(const struct room *room, enum wall wall) {
  double x = room->size[0] / 2, y = room->size[1], z = room->size[2] / 2;
  const struct screen walls[] = {
      [WALL_FRONT] = {{{-x, 0, -z}, {x, 0, -z}, {-x, y, -z}}},
      [WALL_RIGHT] = {{{x, 0, -z}, {x, 0, z}, {x, y, -z}}},
      [WALL_BACK] = {{{x, 0, z}, {-x, 0, z}, {x, y, z}}},
      [WALL_LEFT] = {{{-x, 0, z}, {-x, 0, -z}, {-x, y, z}}},
      [WALL_FLOOR] = {{{-x, 0, z}, {x, 0, z}, {-x, 0, -z}}},
      [WALL_CEILING] = {{{-x, y, -z}, {x, y, -z}, {-x, y, z}}},
  };
  return walls[wall];
}

static bool find_screen(const struct room *room, const char *name, struct screen *screen,
                        struct error *error) {
  const struct projector *projector = room_find_projector(room, name);
  if (projector) {
    *screen = projector->screen;
    return true;
  }
  struct choices choices = {.given = name};
  for (int i = 0; i < room->projector_count; i++)
    choices_add(&choices, room->projectors[i].name);
  for (enum wall wall = WALL_FRONT; wall <= WALL_CEILING; wall++) {
    if (!strcmp(name, wall_names[wall])) {
      *screen = room_wall(room, wall);
      return true;
    }
    if (!room_find_projector(room, wall_names[wall]))
      choices_add(&choices, wall_names[wall]);
  }
  return REFUSE_CHOICE(&choices, "projector or wall", error);
}

bool room_ray(const struct room *room, const char *name, double u, double v, const float eye[3],
              float origin[3], float direction[3], struct error *error) {
  struct screen screen;
  if (!find_screen(room, name, &screen, error))
    return false;
  if (!(fabs(u) <= ROOM_EXTENT_LIMIT && fabs(v) <= ROOM_EXTENT_LIMIT))
    return REFUSE(error, ERROR_BAD_VALUE, "(%g, %g) is no place on a picture", u, v);
  double from[3] = {eye[0], eye[1], eye[2]}, at[3], normal[3], place[3];
  screen_point(&screen, u, 1 - v, at);
  screen_normal(&screen, normal);
  screen_locate(&screen, from, place);
  for (int axis = 0; axis < 3; axis++) {
    from[axis] += normal[axis] * fmax(LEAST_EYE_DISTANCE - place[2], 0);
    at[axis] -= from[axis];
  }
  double length = hypot(at[0], hypot(at[1], at[2]));
  for (int axis = 0; axis < 3; axis++) {
    origin[axis] = (float)from[axis];
    direction[axis] = (float)(at[axis] / length);
  }
  return true;
}

// To a nanometre, which hides what sines and cosines leave behind.
static cJSON *point_to_json(const double point[3]) {
  double rounded[3];
  for (int axis = 0; axis < 3; axis++)
    rounded[axis] = round(point[axis] * 1e9) / 1e9 + 0.0;
  return cJSON_CreateDoubleArray(rounded, 3);
}

void room_describe(const struct room *room, cJSON *json) {
  cJSON_AddItemToObject(json, "size", point_to_json(room->size));
  cJSON_AddItemToObject(json, "eye", point_to_json(room->eye));
  cJSON *list = cJSON_AddArrayToObject(json, "projectors");
  for (int i = 0; i < room->projector_count; i++) {
    cJSON *item = cJSON_CreateObject();
    cJSON_AddItemToArray(list, item);
    cJSON_AddStringToObject(item, "name", room->projectors[i].name);
    cJSON *corners = cJSON_AddArrayToObject(item, "corners");
    for (int corner = 0; corner < 3; corner++)
      cJSON_AddItemToArray(corners, point_to_json(room->projectors[i].screen.corners[corner]));
  }
}
