#include "sim/geometry/room_random.h"
#include "tests/gpu/particle_testing.h"
#include "tests/gpu/room_probes.h"

static void *read_fish(struct scene *scene) {
  return test_channel(scene, "school.position", NULL);
}

// Those that moved must also have parted, along the surface.
static void compare_fish(struct scene *scene, const void *untouched, const void *touched,
                         struct answer *answer) {
  vec3 *before = (vec3 *)untouched, *after = (vec3 *)touched, at;
  for (int axis = 0; axis < 3; axis++)
    at[axis] = (float)answer->touched.point[axis];
  double parted = 0;
  for (uint32_t i = 0; i < scene_find_channel(scene, "school.position")->count; i++) {
    double moved = glm_vec3_distance(before[i], after[i]);
    if (moved < 0.02)
      continue;
    // Where it is seen on the surface, by someone who stands in front of it.
    struct room_place seen;
    room_nearest(&scene->setup.room, &scene->setup.room.lit,
                 (double[]){before[i][0], before[i][1], before[i][2]}, &seen);
    answer_add(answer, (vec3){(float)seen.point[0], (float)seen.point[1], (float)seen.point[2]},
               moved);
    parted += glm_vec3_distance(after[i], at) - glm_vec3_distance(before[i], at);
  }
  assert_between(parted, 0.4 * answer->weight, INFINITY);
}

TEST(the_flock_parts_where_it_is_touched) {
  require_answers_in_rooms(&(struct probing){"flock", 8, {0.4, 0.6}, read_fish, compare_fish});
}

#define SHELL \
  JSON({"simulations": {"p": {"type": "boids", "shell": 0.9, "count": "12 * lit_area", "max_speed": 1.5, "max_force": 2, "wall_weight": 6, "separation_radius": 0.35, "separation_weight": 2.2, "alignment_radius": 0.9, "cohesion_radius": 0.9, "cohesion_weight": 0.8, "swirl": 0.3, "predators": 1, "predator_radius": 0.7, "predator_weight": 5}}})

TEST(a_flock_stays_close_behind_all_lit_surfaces_and_leaves_none_bare) {
  for (const char *const *name = (const char *[]){"l_shape", "floor", "cylinder", "dome", NULL};
       *name; name++) {
    struct scene *scene = test_scene_in(*name, SHELL);
    const struct room_layout *room = &scene->setup.room;
    test_steps(scene, 400);
    struct cloud cloud = cloud_read(scene);
    for (uint32_t i = 0; i < cloud.count; i++) {
      const float *at = cloud.positions[i];
      struct room_place place;
      room_nearest(room, &room->lit, (double[]){at[0], at[1], at[2]}, &place);
      assert_between(place.distance, 0, 1.4);
      double inside = room->form == ROOM_DOME ? room->radius - glm_vec3_norm((float *)at)
                                              : room_depth(room, at[0], at[2]);
      require(fmin(inside, at[1]) < 0.02, "%s: one is in the room", *name);
    }
    uint64_t random = 5;
    for (int k = 0; k < 100; k++) {
      struct room_place place = room_random_place(room, &room->lit, &random);
      vec3 at = {(float)place.point[0], (float)place.point[1], (float)place.point[2]};
      int near = 0;
      for (uint32_t i = 0; i < cloud.count; i++)
        near += glm_vec3_distance(at, cloud.positions[i]) < 1.5;
      // An even flock has about 50 there.
      require(near > 12 && near < 130, "%s: %d near %.1f, %.1f, %.1f", *name, near, at[0], at[1],
              at[2]);
    }
    cloud_free(&cloud);
    scene_free(scene);
  }
}

static void check_finite(struct scene *scene) {
  struct cloud cloud = cloud_read(scene);
  cloud_free(&cloud);
}

TEST(a_flock_in_a_shell_repeats_and_is_safe_at_the_ends_of_its_ranges) {
  require_repeatable(SHELL, JSON({"type": "press", "id": 1, "point": [0, 0, 0]}), 10);
  struct scene *scene = test_scene(SHELL);
  run_at_extremes(scene, check_finite);
  scene_free(scene);
}
