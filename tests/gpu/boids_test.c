#include "sim/boids/body.h"
#include "sim/boids/flock.h"
#include "tests/gpu/particle_testing.h"

#define FLOCK(params) JSON({"simulations": {"p": {"type": "boids",) params "}}}"

static uint32_t count_near(struct scene *scene, vec3 point, float radius) {
  struct cloud cloud = cloud_read(scene);
  uint32_t count = 0;
  for (uint32_t i = 0; i < cloud.count; i++)
    count += glm_vec3_distance(cloud.positions[i], point) < radius;
  cloud_free(&cloud);
  return count;
}

static uint32_t count_after_touch(struct scene *scene, const char *touch, int ticks) {
  scene_reset(scene);
  test_touch(scene, "%s", touch);
  test_steps(scene, ticks);
  return count_near(scene, (vec3){1, 0, 0}, 2);
}

TEST(touches_attract_and_scatter_until_they_end) {
  struct scene *scene = test_scene(FLOCK(
      JSON("count": 600, "bounds": 10, "max_speed": 3, "touch_radius": 4, "touch_weight": 60)));
  const char *press = JSON({"type": "press", "id": 1, "point": [1, 0, 0]});
  double alone = count_after_touch(scene, JSON({"type": "release", "id": 1}), 40);
  assert_between(alone, 10, 40); // 20 at the mean density
  assert_between(count_after_touch(scene, press, 40), 3 * alone, 600);
  assert_between(count_after_touch(scene, JSON({"type": "impulse", "point": [1, 0, 0]}), 40), 0,
                                   alone / 4);
  test_set(scene, "p.touch", "scatter");
  assert_between(
      count_after_touch(scene, JSON({"type": "press", "id": 1, "ray": {"origin": [1, 0, 90], "direction": [0, 0, -1]}}), 40),
                                    0, alone / 4);

  scene_reset(scene);
  test_touch(scene, "%s", press);
  test_touch(scene, JSON({"type": "release", "id": 1}));
  test_steps(scene, 40);
  assert_int_equal(count_near(scene, (vec3){1, 0, 0}, 2), alone);

  // A finger that vanishes without a release is forgotten, however many there are.
  const struct flock *flock = scene->simulations[0].state;
  for (int id = 0; id < 40; id++)
    test_touch(scene, JSON({"type": "drag", "id": %d, "point": [0, 0, 0], "velocity": [1, 0, 0]}),
                            id);
  assert_int_equal(flock->pointers.count, POINTER_LIMIT);
  test_steps(scene, 20);
  assert_int_equal(flock->pointers.count, 0);
  scene_free(scene);
}

TEST(boids_leave_a_turned_obstacle_and_keep_out_of_it) {
  struct scene *scene = test_scene(JSON({"objects": {"slab": {"shape": "box", "size": [6, 2, 3], "position": [1, 0, 0], "rotation": [0, 0, 90]}},
      "simulations": {"p": {"type": "boids", "on": "slab", "count": 500, "bounds": 9, "obstacle_radius": 1}}}));
  for (int round = 0; round < 12; round++, test_steps(scene, round == 1 ? 60 : 8)) {
    struct cloud cloud = cloud_read(scene);
    int inside = 0;
    for (const float *p = cloud.positions[0]; p < cloud.positions[0] + 3 * cloud.count; p += 3)
      inside += fabsf(p[0] - 1) < 0.95f && fabsf(p[1]) < 2.95f && fabsf(p[2]) < 1.45f;
    require(round ? inside == 0 : inside > 10, "%d are inside in round %d", inside, round);
    cloud_free(&cloud);
  }
  scene_free(scene);
}

TEST(a_predator_stays_among_the_flock_and_clears_the_water_round_it) {
  struct scene *scene = test_scene(FLOCK(JSON("count": 1000, "bounds": 14, "predators": 1, "predator_speed": 0.6, "predator_radius": 4)));
  double near[2] = {0};
  for (int feared = 0; feared < 2; feared++) {
    test_set(scene, "p.predator_weight", feared ? "60" : "0");
    scene_reset(scene);
    for (int round = 0; round < 5; round++) {
      test_steps(scene, 30);
      float *predator = test_channel(scene, "p.predators", NULL);
      near[feared] += count_near(scene, predator, 2);
      assert_between(count_near(scene, predator, 6), 30, 1000);
      free(predator);
    }
  }
  assert_between(near[0], 15, 5000);
  assert_between(near[1], 0, near[0] / 5);
  scene_free(scene);
}

TEST(a_swirl_circles_the_clearing) {
  struct scene *scene = test_scene(
      FLOCK(JSON("count": 300, "bounds": 30, "swirl": -4, "clearing": 6, "neighbour_limit": 4)));
  test_steps(scene, 120);
  struct cloud cloud = cloud_read(scene);
  for (uint32_t i = 0; i < cloud.count; i++) {
    const float *p = cloud.positions[i], *v = cloud.velocities[i];
    assert_between(hypotf(p[0], p[2]), 5.5, 23);
    require(p[2] * v[0] - p[0] * v[2] < 0, "boid %u goes anticlockwise", i);
  }
  cloud_free(&cloud);
  scene_free(scene);
}

TEST(runs_repeat_bit_for_bit) {
  require_repeatable(
      FLOCK(JSON("count": 2500, "bounds": 6, "predators": 2, "neighbour_limit": 100)),
            JSON({"type": "impulse", "point": [0, 1, 0]}), 15);
}

static void require_finite(struct scene *scene) {
  struct cloud cloud = cloud_read(scene);
  cloud_free(&cloud);
  float *predator = test_channel(scene, "p.predators", NULL);
  assert_true(glm_vec3_isvalid(predator));
  free(predator);
}

TEST(parameters_at_their_ends_stay_finite) {
  static const double sides[] = {1e-3, 1e4};
  for (int i = 0; i < 2; i++) {
    struct scene *scene =
        test_scene(FLOCK(JSON("count": 257, "bounds": %g, "predators": 1)), sides[i]);
    run_at_extremes(scene, require_finite);
    scene_free(scene);
  }
}

TEST(a_heavy_body_is_turned_and_simplified_but_keeps_its_form) {
  struct scene *scene = test_scene(JSON({"objects": {"log": {"shape": "box", "segments": 40, "size": [8, 2, 4], "rotation": [0, 90, 0]}}}));
  struct mesh mesh = {0};
  struct error error;
  bool own_colors;
  assert_ok(
      body_build(&(struct simulation){.scene = scene}, "log", 600, &mesh, &own_colors, &error));
  assert_between(mesh.triangle_count, 300, 600);
  vec3 low, high;
  mesh_bounds(&mesh, low, high);
  for (int axis = 0; axis < 3; axis++)
    assert_near(high[axis] - low[axis], ((double[]){0.5, 0.25, 1})[axis], 0.01);
  assert_near(mesh_area(&mesh), 1.75, 0.25);
  mesh_free(&mesh);
  scene_free(scene);
}

TEST(bad_flocks_are_refused) {
  struct error error;
  assert_refused(test_scene_try(FLOCK(JSON("count": 9, "body": "brid")), 1, &error),
                                ERROR_UNKNOWN_NAME, "bird");
  assert_refused(test_scene_try(FLOCK(JSON("count": 9, "body": "bird", "triangles": 1)), 1, &error),
                                ERROR_BAD_VALUE, "raise triangles");
  assert_refused(test_scene_try(FLOCK(JSON("bounds": [3, 3])), 1, &error), ERROR_BAD_VALUE,
                                "one number or three");
  assert_refused(test_scene_try(FLOCK(JSON("count": 1e9)), 1, &error), ERROR_BAD_VALUE, "16000000");
}
