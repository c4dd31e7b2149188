// Where each picture is seen from, and the rays through it. web_client/room/footprint.ts agrees.
#include "server/show/room/room.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"
#include "server/show/room/screen.h"
#include "sim/geometry/outline.h"
#include "sim/geometry/room_place.h"

#include <math.h>
#include <string.h>

// Metres: how far an eye is kept in front of a screen, and a ray starts beyond a wall.
#define LEAST_EYE_DISTANCE 0.02
#define WALL_CLEARANCE 0.01

// Sines of the angle at which the eye sees a wall's middle. Between them the picture's apex moves
// from the wall's own viewpoint to the eye.
#define GRAZING 0.3
#define WELL_SEEN 0.45

static double distance_between(const double a[3], const double b[3]) {
  return hypot(a[0] - b[0], hypot(a[1] - b[1], a[2] - b[2]));
}

static bool has_room_behind(const struct room_layout *layout, const struct screen *wall) {
  for (int i = 0; i < layout->corner_count; i++) {
    double place[3];
    screen_locate(wall, (double[]){layout->corners[i][0], 0, layout->corners[i][1]}, place);
    if (place[2] < -LEAST_EYE_DISTANCE)
      return true;
  }
  return false;
}

// Before the wall's middle, and at most halfway to the wall opposite.
static void place_viewpoint(const struct room *room, struct projector *projector) {
  const struct room_layout *layout = &room->layout;
  struct screen wall = room_side(room, projector->side);
  if (!has_room_behind(layout, &wall))
    return;
  double middle[3], normal[3];
  screen_point(&wall, 0.5, 0.5, middle);
  screen_normal(&wall, normal);
  double distance = fmax(distance_between(wall.corners[0], wall.corners[1]), layout->wall_height);
  struct room_place opposite;
  if (room_cast(layout, &layout->built, middle, normal, &opposite))
    distance = fmin(distance, fmax(opposite.distance / 2, LEAST_EYE_DISTANCE));
  projector->has_viewpoint = true;
  for (int axis = 0; axis < 3; axis++)
    projector->viewpoint[axis] = axis == 1 ? room->eye[1] : middle[axis] + distance * normal[axis];
}

void room_place_viewpoints(struct room *room) {
  for (int i = 0; i < room->projector_count; i++)
    if (room->projectors[i].side >= 0)
      place_viewpoint(room, &room->projectors[i]);
}

static bool find_picture(const struct room *room, const char *name, struct projector *picture,
                         struct error *error) {
  const struct projector *projector = room_find_projector(room, name);
  if (projector) {
    *picture = *projector;
    return true;
  }
  struct choices choices = {.given = name};
  for (int i = 0; i < room->projector_count; i++)
    choices_add(&choices, room->projectors[i].name);
  for (enum wall wall = WALL_FRONT; wall <= WALL_CEILING; wall++) {
    if (!strcmp(name, wall_names[wall])) {
      *picture = (struct projector){
          .wall = wall, .side = room_side_named(room, wall), .screen = room_wall(room, wall)};
      if (picture->side >= 0)
        place_viewpoint(room, picture);
      return true;
    }
    if (!room_find_projector(room, wall_names[wall]))
      choices_add(&choices, wall_names[wall]);
  }
  return REFUSE_CHOICE(&choices, "projector or wall", error);
}

static void move_to_apex(const struct projector *picture, double eye[3]) {
  double normal[3], place[3], middle[3];
  screen_normal(&picture->screen, normal);
  if (picture->is_fixed)
    memcpy(eye, picture->viewpoint, sizeof picture->viewpoint);
  if (picture->has_viewpoint) {
    screen_locate(&picture->screen, picture->viewpoint, place);
    screen_point(&picture->screen, place[0], place[1], middle);
    screen_locate(&picture->screen, eye, place);
    double sine = place[2] / fmax(hypot(eye[0] - middle[0], eye[2] - middle[2]), 1e-9);
    double share = CLAMPED((sine - GRAZING) / (WELL_SEEN - GRAZING), 0, 1);
    for (int axis = 0; axis < 3; axis++)
      eye[axis] += (1 - share) * (picture->viewpoint[axis] - eye[axis]);
  }
  screen_locate(&picture->screen, eye, place);
  for (int axis = 0; axis < 3; axis++)
    eye[axis] += normal[axis] * fmax(LEAST_EYE_DISTANCE - place[2], 0);
}

// Metres from `from` to just beyond the last wall before `to`, or 0.
static double past_walls(const struct room_layout *layout, const double from[3],
                         const double to[3]) {
  double start[2] = {from[0], from[2]}, end[2] = {to[0], to[2]};
  double length = distance_between(from, to), past = 0;
  for (int i = 0; i < layout->corner_count; i++) {
    const double *a = layout->corners[i], *b = layout->corners[(i + 1) % layout->corner_count];
    double before = outline_turn(a, b, start), after = outline_turn(a, b, end);
    // Coming back into the room, through the wall's outer side.
    if (before < 0 && after > 0 && outline_turn(start, end, a) * outline_turn(start, end, b) <= 0) {
      double crossing = length * before / (before - after);
      past = fmax(past, fmin(crossing + WALL_CLEARANCE, (crossing + length) / 2));
    }
  }
  return past;
}

static void aim(const struct room_layout *layout, bool is_on_plan, const double from[3],
                const double at[3], float origin[3], float direction[3]) {
  double length = fmax(distance_between(from, at), 1e-9);
  double skipped = is_on_plan && layout->form == ROOM_OUTLINE ? past_walls(layout, from, at) : 0;
  for (int axis = 0; axis < 3; axis++) {
    double along = (at[axis] - from[axis]) / length;
    origin[axis] = (float)(from[axis] + skipped * along);
    direction[axis] = (float)along;
  }
}

bool room_ray(const struct room *room, const char *name, double u, double v, const float eye[3],
              float origin[3], float direction[3], struct error *error) {
  struct projector picture;
  if (!find_picture(room, name, &picture, error))
    return false;
  if (!(fabs(u) <= ROOM_EXTENT_LIMIT && fabs(v) <= ROOM_EXTENT_LIMIT))
    return REFUSE(error, ERROR_BAD_VALUE, "(%g, %g) is no place on a picture", u, v);
  double from[3] = {eye[0], eye[1], eye[2]}, at[3];
  if (lights_objects(&picture.on_objects)) {
    if (!picture.on_objects.points.count)
      return REFUSE(error, ERROR_BAD_VALUE, "the room file gives projector %s no points", name);
    screen_point(&picture.screen, u, 1 - v, at);
    memcpy(from, picture.on_objects.finding.lens.position, sizeof from);
  } else if (picture.curve.projection == PROJECTION_FLAT) {
    screen_point(&picture.screen, u, 1 - v, at);
    move_to_apex(&picture, from);
  } else {
    curve_point(&picture.curve, u, 1 - v, at);
    curve_keep_inside(&picture.curve, LEAST_EYE_DISTANCE, from);
  }
  aim(&room->layout, picture.side >= 0 || picture.wall, from, at, origin, direction);
  return true;
}

void room_ray_to_place(const struct room *room, const struct room_place *place, const float eye[3],
                       float origin[3], float direction[3]) {
  double from[3] = {eye[0], eye[1], eye[2]};
  if (!room_is_curved(&room->layout) && place->part == ROOM_WALL) {
    struct projector picture = {.side = place->wall, .screen = room_side(room, place->wall)};
    place_viewpoint(room, &picture);
    move_to_apex(&picture, from);
  }
  aim(&room->layout, true, from, place->point, origin, direction);
}
