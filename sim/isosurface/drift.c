#include "sim/isosurface/drift.h"

#include "protocol/support/memory.h"
#include "protocol/support/random.h"
#include "sim/geometry/room_random.h"

// In radians a second.
#define TURNING 0.035
#define RISING 0.16
// Between the phases of neighbouring families, so that they are never all high or all low.
#define GOLDEN_ANGLE 2.39996
// In radii a second, round the room.
#define CIRCLING 0.2
// How far behind its surface a ball's centre lies, in its own radii.
#define SUNK 0.85
enum { HOME_CANDIDATES = 40 };

// From -1 to 1, at a pace and phase that are drawn from `random`.
static double sway(uint64_t *random, double time, double slowest, double fastest) {
  double pace = random_between(random, slowest, fastest);
  return sin(pace * time + random_between(random, 0, 2 * M_PI));
}

double drift_margin(const struct isosurface_params *params, double radius) {
  return radius + params->blend + CLAMPED(params->threshold, 0, 1e3);
}

// Each is the candidate farthest from the walls and from those before it.
static void find_homes(struct drift *drift) {
  uint64_t random = drift->seed;
  for (int i = 0; i < FAMILY_LIMIT; i++) {
    double best = -1;
    for (int k = 0; k < HOME_CANDIDATES; k++) {
      struct room_place place =
          room_random_place(drift->room, &(struct room_faces){.floor = true}, &random);
      double x = place.point[0], z = place.point[2], space = 2.5 * room_depth(drift->room, x, z);
      for (int other = 0; other < i; other++)
        space = fmin(space, hypot(x - drift->homes[other][0], z - drift->homes[other][1]));
      if (space > best) {
        best = space;
        drift->homes[i][0] = x;
        drift->homes[i][1] = z;
      }
    }
  }
}

// The box round the lit surfaces, with room for the balls behind them and for those that touches
// add.
static void bound_room(struct drift *drift) {
  const struct room_layout *room = drift->room;
  const struct isosurface_params *params = drift->params;
  struct room_faces levels = {.floor = room->lit.floor, .ceiling = room->lit.ceiling};
  bool flat =
      !levels.ceiling && room_faces_area(room, &levels) == room_faces_area(room, &room->lit);
  double margin = drift_margin(params, fmax((1 + SUNK) * params->radius, params->touch_radius));
  const double low[3] = {room->low[0], 0, room->low[1]};
  for (int axis = 0; axis < 3; axis++) {
    double size = axis == 1 && flat ? 0 : room->size[axis];
    drift->middle[axis] = low[axis] + size / 2;
    drift->size[axis] = size + 2 * margin;
  }
}

void drift_init(struct drift *drift, const struct isosurface_params *params, uint64_t seed,
                const struct room_layout *room) {
  *drift = (struct drift){params, seed, params->room ? room : NULL};
  for (int axis = 0; axis < 3; axis++) {
    drift->middle[axis] = params->position.value[axis];
    drift->size[axis] = params->bounds.value[axis];
  }
  if (drift->room) {
    bound_room(drift);
    find_homes(drift);
  }
}

// Balls drift in families. In each, the small ones swing out of the large one and back through.
struct member {
  int family, families;
  bool leads;
  uint64_t shared, own; // random numbers of its family, and of itself
  double time, radius, swing;
};

// From -1 to 1.
static double family_level(struct member *member) {
  return sin(RISING * member->time + GOLDEN_ANGLE * member->family +
             0.6 * sway(&member->shared, member->time, 0.03, 0.09));
}

static double own_sway(struct member *member) {
  return sway(&member->own, member->time, 0.25, 0.6);
}

static void circle_middle(const struct drift *drift, struct member *member, double place[3]) {
  const struct isosurface_params *params = drift->params;
  double time = member->time, margin = drift_margin(params, member->radius);
  double angle =
      TURNING * time + 2 * M_PI * (member->family + 0.3 * sway(&member->shared, time, 0.05, 0.15)) /
                           member->families;
  angle +=
      own_sway(member) * fmin(member->swing / fmax(params->clearing + params->radius, 1e-9), 1);
  double outward = 0.5 + 0.25 * sway(&member->shared, time, 0.08, 0.2) +
                   (member->leads ? 0.08 : 0.25) * own_sway(member);
  for (int axis = 0; axis < 3; axis += 2) {
    double far = fmax(drift->size[axis] / 2 - margin, 0);
    double near = params->clearing > 0 ? fmin(params->clearing + member->radius, far) : 0;
    place[axis] = (near + (far - near) * outward) * (axis ? sin(angle) : cos(angle));
  }
  double top = fmax(drift->size[1] / 2 - margin, 1e-9);
  double height = 0.8 * top * family_level(member) + member->swing * own_sway(member);
  place[1] = top * tanh(height / top);
}

// Metres round the plan to the place that lies `length` along its lit walls.
static double along_lit_walls(const struct room_layout *room, double length) {
  for (int i = 0; i < room->corner_count; i++) {
    double wall = room->lit.walls[i] * (room->starts[i + 1] - room->starts[i]);
    if (length < wall)
      return room->starts[i] + length;
    length -= wall;
  }
  return 0;
}

// Families stand evenly along the `lit` metres of wall, and circle the room if that is all of them.
static void drift_behind_wall(const struct drift *drift, struct member *member, double lit,
                              double place[3]) {
  const struct room_layout *room = drift->room;
  double radius = drift->params->radius, apart = lit / member->families;
  double along = along_lit_walls(room, apart * (member->family + 0.5)) +
                 0.15 * apart * sway(&member->shared, member->time, 0.05, 0.15);
  if (lit > 0.999 * room_perimeter(room))
    along += CIRCLING * radius * member->time;
  double level = 0.5 + 0.42 * family_level(member);
  struct room_place home = room_wall_place_at_height(room, along, level);
  along += member->swing * own_sway(member) / fmax(hypot(home.normal[0], home.normal[2]), 0.3);
  double up = home.up + member->swing * own_sway(member);
  struct room_place at = room_wall_place(room, along, up);
  // The mean normal of a stretch of wall takes it smoothly round a corner.
  struct room_place from = room_wall_place(room, along - radius, 0),
                    to = room_wall_place(room, along + radius, 0);
  if (!room_is_curved(room)) {
    at.normal[0] = (from.point[2] - to.point[2]) / fmax(2 * radius, 1e-9);
    at.normal[2] = (to.point[0] - from.point[0]) / fmax(2 * radius, 1e-9);
  }
  for (int axis = 0; axis < 3; axis++)
    place[axis] = at.point[axis] - SUNK * member->radius * at.normal[axis];
}

// Families wander about their homes, under the floor or over the ceiling.
static void drift_behind_level(const struct drift *drift, struct member *member, double place[3]) {
  const struct room_layout *room = drift->room;
  int levels = room->lit.floor && room->lit.ceiling ? 2 : 1;
  bool above = room->lit.ceiling && member->family % levels == levels - 1;
  double range = 0.3 * sqrt(levels * room->floor_area / member->families);
  for (size_t axis = 0; axis < 2; axis++)
    place[2 * axis] = drift->homes[member->family / levels][axis] +
                      range * sway(&member->shared, member->time, 0.08, 0.2) +
                      member->swing * own_sway(member);
  place[1] = above ? room->wall_height + SUNK * member->radius : -SUNK * member->radius;
}

// The walls get their share of the families by area.
static void drift_in_room(const struct drift *drift, struct member *member, double place[3]) {
  const struct room_layout *room = drift->room;
  struct room_faces walls = room->lit;
  walls.floor = walls.ceiling = false;
  double area = room_faces_area(room, &walls);
  int on_walls =
      (int)round(member->families * area / fmax(room_faces_area(room, &room->lit), 1e-9));
  if (member->family < on_walls) {
    member->families = on_walls;
    drift_behind_wall(drift, member, area / room->size[1], place);
  } else {
    member->family -= on_walls;
    member->families -= on_walls;
    drift_behind_level(drift, member, place);
  }
  for (int axis = 0; axis < 3; axis++) {
    double far = fmax(drift->size[axis] / 2 - drift_margin(drift->params, member->radius), 0);
    place[axis] = CLAMPED(place[axis] - drift->middle[axis], -far, far);
  }
}

void drift_place(const struct drift *drift, double time, int index, vec4 ball) {
  const struct isosurface_params *params = drift->params;
  int family = index / FAMILY_SIZE;
  bool leads = index % FAMILY_SIZE == 0;
  struct member member = {family,
                          (params->count + FAMILY_SIZE - 1) / FAMILY_SIZE,
                          leads,
                          drift->seed + (uint64_t)family,
                          ~drift->seed + (uint64_t)index,
                          time,
                          .swing = params->radius * (leads ? 0.3 : 1.9)};
  member.radius = params->radius * (leads ? random_between(&member.own, 0.75, 1)
                                          : random_between(&member.own, 0.3, 0.7));
  double place[3];
  (drift->room ? drift_in_room : circle_middle)(drift, &member, place);
  glm_vec4_copy((vec4){(float)place[0], (float)place[1], (float)place[2], (float)member.radius},
                ball);
}
