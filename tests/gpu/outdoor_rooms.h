// Touches on a room's real surfaces, for the tests of the outdoor scenes.
#pragma once

#include "sim/geometry/room_place.h"
#include "tests/support/scenes.h"

#include <stdio.h>

#ifdef __SANITIZE_ADDRESS__ // as for scene_rooms
static const char *const flat_rooms[] = {"l_shape"};
#else
static const char *const flat_rooms[] = {"small", "hall", "corridor", "l_shape", "floor"};
#endif

#define EYE_HEIGHT 1.6
#define NEAR_ENOUGH 0.3

// At that share of the height of the lit wall that is farthest from the eye. False if none is lit.
static inline bool far_wall(const struct scene *scene, double share, vec3 point) {
  const struct room_layout *room = &scene->setup.room;
  double farthest = 0;
  glm_vec3_zero(point);
  for (int wall = 0; wall < room->corner_count; wall++) {
    double along = (room->starts[wall] + room->starts[wall + 1]) / 2;
    const struct room_place place = room_wall_place(room, along, share * room->wall_height);
    if (!room->lit.walls[wall] || hypot(place.point[0], place.point[2]) <= farthest)
      continue;
    farthest = hypot(place.point[0], place.point[2]);
    for (int axis = 0; axis < 3; axis++)
      point[axis] = (float)place.point[axis];
  }
  return farthest > 0;
}

// Most of the way from the eye to the farthest corner.
static inline void far_floor(const struct scene *scene, vec3 point) {
  const struct room_layout *room = &scene->setup.room;
  glm_vec3_zero(point);
  for (int i = 0; i < room->corner_count; i++) {
    vec3 near = {0.85f * (float)room->corners[i][0], 0, 0.85f * (float)room->corners[i][1]};
    if (glm_vec3_norm(near) > glm_vec3_norm(point))
      glm_vec3_copy(near, point);
  }
}

static inline void touch_at(struct scene *scene, const char *type, const vec3 point, bool as_ray) {
  if (as_ray)
    test_touch(scene, JSON({"type": "%s", "id": 1, "ray": {"origin": [0, %f, 0], "direction": [%f, %f, %f]}}), type,
                            EYE_HEIGHT, point[0], point[1] - EYE_HEIGHT, point[2]);
  else
    test_touch(scene, JSON({"type": "%s", "id": 1, "point": [%f, %f, %f]}), type, point[0],
                            point[1], point[2]);
}

// From a point to the only item of a list whose items begin with their places.
static inline float only_item_distance(struct scene *scene, const char *name, const vec3 point) {
  uint32_t count;
  float *items = test_channel(scene, name, &count);
  assert_int_equal(count, 1);
  float distance = glm_vec3_distance(items, (float *)point);
  free(items);
  return distance;
}

// Low, at the horizon and in the sky, as a point and as a ray.
static inline void assert_wall_puffs(struct scene *scene, struct simulation *puffs) {
  char name[2 * NAME_CAPACITY];
  snprintf(name, sizeof name, "%s.puffs", puffs->name);
  vec3 point;
  for (int i = 0; i < 6 && far_wall(scene, 0.1 + 0.4 * (i % 3), point); i++) {
    scene_reset_simulation(scene, puffs);
    assert_int_equal(scene_find_channel(scene, name)->count, 0);
    touch_at(scene, "impulse", point, i >= 3);
    assert_between(only_item_distance(scene, name, point), 0, 0.01);
  }
}

static inline struct simulation *last_simulation(struct scene *scene) {
  return &scene->simulations[scene->spec.simulation_count - 1];
}
