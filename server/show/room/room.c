#include "server/show/room/room.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "server/show/room/curved_room.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const wall_names[] = {"none", "front", "right",   "back",
                                  "left", "floor", "ceiling", NULL};
const char *const stereo_names[] = {"mono",  "side-by-side",          "top-bottom",          "left",
                                    "right", "side-by-side-inverted", "top-bottom-inverted", NULL};
const char *const room_file_names[] = {"mesh", "blend_mask", "black_mask", NULL};

void room_init(struct room *room) {
  *room = (struct room){*room_layout_default(), {0, 1.6, 0}, 0.064};
}

void room_free(struct room *room) {
  free(room->projectors);
  free(room->sensors);
  free(room->hours);
  *room = (struct room){0};
}

bool room_equal(const struct room *a, const struct room *b) {
  const char *first = (const char *)a, *second = (const char *)b;
  bool same = !memcmp(first, second, offsetof(struct room, projectors)) &&
              a->projector_count == b->projector_count;
  for (int i = 0; same && i < a->projector_count; i++)
    same = !memcmp((const char *)&a->projectors[i], (const char *)&b->projectors[i],
                   offsetof(struct projector, pjlink));
  return same;
}

struct projector *room_add_projector(struct room *room, const char *name) {
  room->projectors =
      reallocate(room->projectors, (size_t)room->projector_count + 1, sizeof *room->projectors);
  struct projector *projector = &room->projectors[room->projector_count++];
  *projector = (struct projector){.side = -1, .viewport = {0, 0, 1, 1}};
  text_copy(projector->name, sizeof projector->name, name);
  return projector;
}

void room_add_default_projectors(struct room *room) {
  const struct room_layout *layout = &room->layout;
  room_add_curved_projectors(room);
  for (int i = 0; !room_is_curved(layout) && i < SMALLER(layout->corner_count, PROJECTOR_LIMIT - 1);
       i++) {
    int side = room_side_in_file(room, i);
    char name[NAME_CAPACITY];
    snprintf(name, sizeof name, "wall-%d", i + 1);
    enum wall wall = layout->form == ROOM_BOX ? (enum wall)(WALL_FRONT + side) : WALL_NONE;
    struct projector *projector = room_add_projector(room, wall ? wall_names[wall] : name);
    projector->wall = wall;
    projector->side = side;
    projector->screen = room_side(room, side);
  }
  struct projector *projector = room_add_projector(room, wall_names[WALL_FLOOR]);
  projector->wall = WALL_FLOOR;
  projector->screen = room_wall(room, WALL_FLOOR);
}

// A picture that is placed by its corners may be anywhere, so all counts as lit.
void room_note_lit(struct room *room) {
  struct room_faces lit = {0};
  for (const struct projector *one = room->projectors;
       one < room->projectors + room->projector_count; one++) {
    if (one->curve.is_on_room)
      curve_note_lit(&one->curve, &room->layout, &lit);
    else if (one->side < 0 && one->wall == WALL_NONE && !lights_objects(&one->on_objects))
      return;
    if (one->side >= 0)
      lit.walls[one->side] = true;
    lit.floor |= one->wall == WALL_FLOOR;
    lit.ceiling |= one->wall == WALL_CEILING && room->layout.built.ceiling;
  }
  if (room_faces_area(&room->layout, &lit) > 0)
    room->layout.lit = lit;
}

const struct projector *room_find_projector(const struct room *room, const char *name) {
  for (int i = 0; i < room->projector_count; i++)
    if (!strcmp(room->projectors[i].name, name))
      return &room->projectors[i];
  return NULL;
}

int room_side_named(const struct room *room, enum wall wall) {
  const struct room_layout *layout = &room->layout;
  struct room_faces faces = room_faces_named(layout, wall_names[wall]);
  int side = -1;
  for (int i = 0; i < layout->corner_count && !room_is_curved(layout); i++)
    if (faces.walls[i] && (side < 0 || layout->starts[i + 1] - layout->starts[i] >
                                           layout->starts[side + 1] - layout->starts[side]))
      side = i;
  return side;
}

int room_side_in_file(const struct room *room, int side) {
  return room->is_anticlockwise ? room->layout.corner_count - 1 - side : side;
}

struct screen room_side(const struct room *room, int side) {
  const struct room_layout *layout = &room->layout;
  const double *left = layout->corners[side],
               *right = layout->corners[(side + 1) % layout->corner_count];
  return (struct screen){
      {{left[0], 0, left[1]}, {right[0], 0, right[1]}, {left[0], layout->wall_height, left[1]}}};
}

// The floor and the ceiling are as one sees them who faces the front and looks down or up.
struct screen room_wall(const struct room *room, enum wall wall) {
  const struct room_layout *layout = &room->layout;
  double left = layout->low[0], right = left + layout->size[0], y = layout->size[1];
  double front = layout->low[1], back = front + layout->size[2];
  const struct screen walls[] = {
      [WALL_FRONT] = {{{left, 0, front}, {right, 0, front}, {left, y, front}}},
      [WALL_RIGHT] = {{{right, 0, front}, {right, 0, back}, {right, y, front}}},
      [WALL_BACK] = {{{right, 0, back}, {left, 0, back}, {right, y, back}}},
      [WALL_LEFT] = {{{left, 0, back}, {left, 0, front}, {left, y, back}}},
      [WALL_FLOOR] = {{{left, 0, back}, {right, 0, back}, {left, 0, front}}},
      [WALL_CEILING] = {{{left, y, front}, {right, y, front}, {left, y, back}}},
  };
  int side = room_side_named(room, wall);
  return side < 0 ? walls[wall] : room_side(room, side);
}

// To a nanometre, which hides what sines and cosines leave behind.
static cJSON *point_to_json(const double point[3]) {
  double rounded[3];
  for (int axis = 0; axis < 3; axis++)
    rounded[axis] = round(point[axis] * 1e9) / 1e9 + 0.0;
  return cJSON_CreateDoubleArray(rounded, 3);
}

void room_describe(const struct room *room, cJSON *json) {
  cJSON_AddItemToObject(json, "size", point_to_json(room->layout.size));
  cJSON_AddItemToObject(json, "layout", room_layout_to_json(&room->layout));
  cJSON_AddItemToObject(json, "eye", point_to_json(room->eye));
  cJSON *list = cJSON_AddArrayToObject(json, "projectors");
  for (int i = 0; i < room->projector_count; i++) {
    cJSON *item = cJSON_CreateObject();
    cJSON_AddItemToArray(list, item);
    cJSON_AddStringToObject(item, "name", room->projectors[i].name);
    cJSON *corners = cJSON_AddArrayToObject(item, "corners");
    for (int corner = 0; corner < 3; corner++)
      cJSON_AddItemToArray(corners, point_to_json(room->projectors[i].screen.corners[corner]));
    if (room->projectors[i].curve.projection != PROJECTION_FLAT)
      cJSON_AddItemToObject(item, "curve", curve_to_json(&room->projectors[i].curve));
    if (room->projectors[i].has_viewpoint || room->projectors[i].is_fixed)
      cJSON_AddItemToObject(item, room->projectors[i].is_fixed ? "position" : "viewpoint",
                            point_to_json(room->projectors[i].viewpoint));
    if (lights_objects(&room->projectors[i].on_objects))
      object_projector_describe(&room->projectors[i].on_objects, item);
  }
}
