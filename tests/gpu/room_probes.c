#include "tests/gpu/room_probes.h"

void answer_add(struct answer *answer, const float place[3], double weight) {
  const struct room_place *touched = &answer->touched;
  double offset[3], out = 0;
  for (int axis = 0; axis < 3; axis++) {
    offset[axis] = place[axis] - touched->point[axis];
    out += offset[axis] * touched->normal[axis];
  }
  for (int axis = 0; axis < 3; axis++)
    answer->sum[axis] += weight * (offset[axis] - out * touched->normal[axis]);
  answer->weight += weight;
  answer->nearest = fmin(answer->nearest, hypot(offset[0], hypot(offset[1], offset[2])));
}

// Its middle. False if none is lit.
static bool farthest_wall(const struct room_layout *room, double share, struct room_place *place) {
  double most = 0;
  for (int i = 0; i < room->corner_count; i++) {
    struct room_place middle = room_wall_place(room, (room->starts[i] + room->starts[i + 1]) / 2,
                                               share * room->wall_height);
    if (room->lit.walls[i] && hypot(middle.point[0], middle.point[2]) > most) {
      most = hypot(middle.point[0], middle.point[2]);
      *place = middle;
    }
  }
  return most > 0;
}

// A ray comes from the eye, or from in front of a place that the eye cannot see.
static void touch(struct scene *scene, const struct room_place *place, bool as_ray) {
  const struct room_layout *room = &scene->setup.room;
  const double *at = place->point;
  if (!as_ray) {
    test_touch(scene, JSON({"type": "impulse", "point": [%f, %f, %f]}), at[0], at[1], at[2]);
    return;
  }
  double from[3] = {0, 1.6, 0}, way[3], apart = hypot(at[0], hypot(at[1] - from[1], at[2]));
  for (int axis = 0; axis < 3; axis++)
    way[axis] = (at[axis] - from[axis]) / apart;
  struct room_place seen;
  if (!room_cast(room, &room->built, from, way, &seen) || seen.distance < apart - 0.01) {
    for (int axis = 0; axis < 3; axis++) {
      from[axis] = at[axis] + place->normal[axis];
      way[axis] = -place->normal[axis];
    }
  }
  test_touch(scene,
             JSON({"type": "impulse", "ray": {"origin": [%f, %f, %f], "direction": [%f, %f, %f]}}),
                   from[0], from[1], from[2], way[0], way[1], way[2]);
}

static void *run(const struct probing *probing, struct scene *scene, const struct room_place *place,
                 bool as_ray) {
  scene_reset(scene);
  test_steps(scene, 2);
  if (place)
    touch(scene, place, as_ray);
  test_steps(scene, probing->ticks);
  return probing->read(scene);
}

void require_answers_in_rooms(const struct probing *probing) {
  static const char *const rooms[] = {"small", "hall", "corridor", "l_shape", "floor"};
  for (size_t i = 0; i < COUNT_OF(rooms); i++) {
    struct scene *scene = test_embedded_scene_in(rooms[i], probing->scene);
    const struct room_layout *room = &scene->setup.room;
    void *untouched = run(probing, scene, NULL, false);
    for (int kind = 0; kind < 4; kind++) {
      bool on_wall = kind / 2, as_ray = kind % 2;
      struct answer answer = {
          .nearest = INFINITY,
          .touched = {ROOM_FLOOR, .point = {0.3, 0, -0.4}, .normal = {0, 1, 0}}};
      if (!as_ray)
        answer.touched.point[2] = room->low[1] + 0.9;
      if (on_wall && !farthest_wall(room, probing->heights[as_ray], &answer.touched))
        continue;
      void *touched = run(probing, scene, &answer.touched, as_ray);
      probing->compare(scene, untouched, touched, &answer);
      double miss = hypot(answer.sum[0], hypot(answer.sum[1], answer.sum[2])) / answer.weight;
      require(miss < 0.3 && answer.nearest < 0.3,
              "%s, a %s on the %s: the answer's middle is %.2f m away, and its nearest part %.2f m",
              rooms[i], as_ray ? "ray" : "point", on_wall ? "wall" : "floor", miss, answer.nearest);
      free(touched);
    }
    free(untouched);
    scene_free(scene);
  }
}
