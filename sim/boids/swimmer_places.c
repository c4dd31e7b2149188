#include "sim/boids/swimmer_places.h"

#include "protocol/support/random.h"
#include "sim/geometry/room_random.h"

#include <string.h>

// Of the shell's depth.
#define STARTING_DEPTH 0.1
#define ENTRANCE_HEIGHT 1.35

bool flock_has_walls(const struct flock *flock) {
  const struct room_layout *room = flock->shell.room;
  return !room || memchr(room->lit.walls, true, sizeof room->lit.walls);
}

static struct room_faces home_of(const struct flock *flock, bool on_floor) {
  struct room_faces faces = {.floor = true};
  if (!on_floor) {
    faces = flock->shell.room->lit;
    faces.floor = faces.ceiling = false;
  }
  return faces;
}

double swimmers_area(const struct flock *flock) {
  const float *half = flock->half_bounds;
  if (!flock->shell.room)
    return 4 * half[1] * (half[0] + half[2]);
  struct room_faces faces = home_of(flock, !flock_has_walls(flock));
  return room_faces_area(flock->shell.room, &faces);
}

// `turn` is from the right, as seen from inside the room, towards the top.
static struct swimmer_motion behind(const struct flock *flock, struct room_place place,
                                    double turn) {
  struct swimmer_motion motion = {.way = cos(turn) < 0 ? -1 : 1};
  vec3 inwards, right = {1, 0, 0};
  for (int axis = 0; axis < 3; axis++) {
    inwards[axis] = (float)place.normal[axis];
    motion.position[axis] =
        (float)(place.point[axis] - STARTING_DEPTH * flock->shell.depth * place.normal[axis]);
  }
  if (fabsf(inwards[1]) < 0.999f)
    glm_vec3_crossn(GLM_YUP, inwards, right);
  glm_vec3_copy(right, motion.heading);
  glm_vec3_rotate(motion.heading, (float)turn, inwards);
  glm_vec3_cross(inwards, motion.heading, motion.up);
  glm_vec3_scale(motion.up, motion.way, motion.up);
  return motion;
}

struct swimmer_motion swimmer_anywhere(const struct flock *flock, bool on_floor, uint64_t *random) {
  struct room_place place = {.normal = {0, 0, 1}};
  struct room_faces faces = flock->shell.room ? home_of(flock, on_floor) : (struct room_faces){0};
  for (int axis = 0; axis < 3; axis++)
    place.point[axis] =
        flock->centre[axis] + flock->half_bounds[axis] * random_between(random, -1, 1);
  if (flock->shell.room)
    place = room_random_place(flock->shell.room, &faces, random);
  if (flock->shell.room && !on_floor)
    place = room_wall_place_at_height(flock->shell.room, place.along,
                                      random_between(random, 0.25, 0.8));
  double turn = on_floor ? random_between(random, 0, 2 * M_PI) : M_PI * random_below(random, 2);
  struct swimmer_motion motion = behind(flock, place, turn);
  motion.wander = (float)random_between(random, 0, 1);
  return motion;
}

struct swimmer_motion swimmer_at_entrance(const struct flock *flock,
                                          const struct boids_params *params,
                                          struct sketch_entry entry) {
  const struct room_layout *room = flock->shell.room;
  bool on_floor = !flock_has_walls(flock);
  struct room_place place = {.point = {flock->centre[0], flock->centre[1], flock->centre[2]},
                             .normal = {0, 0, 1}};
  if (room) {
    place.point[0] = room->centre[0];
    place.point[1] = on_floor ? 0 : fmin(ENTRANCE_HEIGHT, 0.6 * room->size[1]);
    place.point[2] = on_floor ? room->centre[1] : room->low[1];
  }
  if (params->entrance.count)
    memcpy(place.point, params->entrance.value, sizeof place.point);
  double point[3] = {place.point[0], place.point[1], place.point[2]}, step = entry.id - 1.0;
  point[0] += params->sketch_size * 2.2 * remainder(step * 0.382, 1);
  point[on_floor ? 2 : 1] += params->sketch_size * 0.9 * remainder(step * 0.57, 1);
  memcpy(place.point, point, sizeof point);
  if (room) {
    struct room_faces faces = home_of(flock, on_floor);
    room_nearest(room, &faces, point, &place);
  }
  return behind(flock, place, entry.faces_left ? M_PI : 0);
}
