#include "sim/sph/liquid.h"
#include "sim/sph/sph.h"
#include "tests/gpu/particle_testing.h"

#define TANK(params) JSON({"simulations": {"p": {"type": "sph",) params "}}}"

struct summary {
  vec3 centre, velocity, high;
  double density, speed;
};

// Also requires that every particle is finite and in the tank.
static struct summary summarise(struct scene *scene) {
  const struct sph_params *params = scene->simulations[0].params;
  struct cloud cloud = cloud_read(scene);
  float *densities = test_channel(scene, "p.density", NULL);
  struct summary summary = {.high = {-INFINITY, -INFINITY, -INFINITY}};
  assert_int_equal(cloud.count, params->count);
  for (uint32_t i = 0; i < cloud.count; i++) {
    for (int axis = 0; axis < 3; axis++)
      assert_near(cloud.positions[i][axis], params->position.value[axis],
                  axis < params->dimensions ? params->bounds.value[axis] / 2 + 1e-6 : 0);
    assert_between(densities[i], 0, 1e30);
    glm_vec3_muladds(cloud.positions[i], 1 / (float)cloud.count, summary.centre);
    glm_vec3_muladds(cloud.velocities[i], 1 / (float)cloud.count, summary.velocity);
    glm_vec3_maxv(summary.high, cloud.positions[i], summary.high);
    summary.density += (double)densities[i] / cloud.count;
    summary.speed += (double)glm_vec3_norm(cloud.velocities[i]) / cloud.count;
  }
  free(densities);
  cloud_free(&cloud);
  return summary;
}

TEST(a_tank_settles_level_at_the_rest_density_with_every_particle) {
  for (int dimensions = 2; dimensions <= 3; dimensions++) {
    struct scene *scene =
        test_scene(TANK(JSON("dimensions": %d, "count": %d, "bounds": [1, 1, 0.5], "fill": [0.8, 0.5], "rest_density": 800)),
                             dimensions, dimensions == 2 ? 300 : 500);
    test_steps(scene, 200);
    struct summary settled = summarise(scene);
    assert_near(settled.density, 800, 0.03 * 800);
    assert_between(settled.speed, 0, 0.08);
    assert_near(settled.centre[0], 0, 0.03);
    // Half the depth of 0.4 m above the floor, less the layer or so that packs against the walls.
    const struct liquid *liquid = scene->simulations[0].state;
    assert_between(settled.centre[1], -0.3 - 0.75 * liquid->tank.spacing, -0.3);
    scene_free(scene);
  }
}

TEST(a_dam_break_front_stays_under_the_speed_of_ritter) {
  struct scene *scene = test_scene(
      TANK(JSON("count": 800, "bounds": [3, 1], "position": [1.5, 0, 0], "fill": [0.2, 0.5])));
  double ritter = 2 * sqrt(9.81 * 0.5), start = summarise(scene).high[0], front = start;
  assert_near(start, 0.6, 0.03);
  for (int tick = 3; tick <= 36; tick += 3) {
    test_steps(scene, 3);
    double now = summarise(scene).high[0];
    assert_between((now - front) * 20, 0, ritter);
    front = now;
  }
  // Measured fronts average about 1.3 √(gH) this early.
  assert_between((front - start) / 0.6, 0.45 * ritter, 0.85 * ritter);
  scene_free(scene);
}

TEST(gravity_is_live_and_substeps_follow_it) {
  struct scene *scene = test_scene(
      TANK(JSON("count": 200, "bounds": 4, "fill": [0.2, 0.2], "gravity": 0, "friction": 0)));
  const struct liquid *liquid = scene->simulations[0].state;
  test_steps(scene, 5);
  assert_between(summarise(scene).speed, 0, 0.03);
  int weightless = liquid->pacing.substeps;
  test_set(scene, "p.gravity", "30,40,0");
  assert_true(liquid->pacing.substeps > 2 * weightless);
  test_steps(scene, 6);
  struct summary falling = summarise(scene);
  assert_near(falling.velocity[0], 3, 0.1);
  assert_near(falling.velocity[1], 4, 0.1);
  scene_free(scene);
}

static struct summary after_touch(struct scene *scene, const char *touch) {
  scene_reset(scene);
  test_touch(scene, "%s", touch);
  test_steps(scene, 6);
  return summarise(scene);
}

TEST(pointers_push_and_drag_in_every_copy) {
  struct scene *scene =
      test_scene(TANK(JSON("count": 200, "bounds": 2, "position": [0, 0, -1], "fill": [0.3, 0.3], "gravity": 0, "copies": 4)));
  assert_between(after_touch(
      scene, JSON({"type": "impulse", "point": [-1, -0.7, -1], "radius": 0.5})).velocity[0], 0.05,
      5);
  assert_between(after_touch(
      scene, JSON({"type": "press", "id": 1, "point": [-0.7, -1, -1], "radius": 0.5})).velocity[1],
      0.02, 5);
  assert_between(
      after_touch(scene, JSON({"type": "press", "id": 1, "point": [0.7, 0.7, -1]})).speed, 0, 0.03);

  // The front wall, and the right one, which is its mirror image: +Z there is -X here.
  struct summary front = after_touch(
      scene,
      JSON({"type": "drag", "velocity": [2, 0, 0], "ray": {"origin": [0, 0, 0], "direction": [-0.7, -0.7, -1]}}));
  struct summary right = after_touch(
      scene,
      JSON({"type": "drag", "velocity": [0, 0, -2], "ray": {"origin": [0, 0, 0], "direction": [1, -0.7, 0.7]}}));
  assert_between(front.velocity[0], 0.1, 2);
  assert_near(right.velocity[0], front.velocity[0], 0.01);
  scene_free(scene);
}

TEST(runs_repeat_bit_for_bit) {
  require_repeatable(TANK(JSON("dimensions": 3, "count": 900)),
                          JSON({"type": "impulse", "point": [-0.3, -0.3, 0]}), 4);
}

static void require_whole(struct scene *scene) {
  summarise(scene);
}

TEST(one_point_and_parameters_at_their_ends_stay_finite) {
  static const char *const tanks[] = {
      JSON("dimensions": 3, "bounds": 0.001, "rest_density": 0.01, "mass": 1e6, "smoothing": 1000),
           JSON("bounds": [1000, 0.1], "rest_density": 1e5, "mass": 1e-30, "smoothing": 1e-30, "fill": [1, 1]),
           };
  for (size_t i = 0; i < COUNT_OF(tanks); i++) {
    struct scene *scene = test_scene(TANK(JSON("count": 33, %s)), tanks[i]);
    const struct liquid *liquid = scene->simulations[0].state;
    scatter_particles(&liquid->grid, (vec3){0}, 0, 0, 3);
    run_at_extremes(scene, require_whole);
    scene_free(scene);
  }
}

TEST(only_a_volume_has_an_extent) {
  struct scene *scene = test_scene(JSON({"simulations": {"flat": {"type": "sph", "count": 1},
      "p": {"type": "sph", "dimensions": 3, "count": 1000, "bounds": 2, "position": [0, 1, 0], "fill": [0.5, 0.5, 0.5]}}}));
  vec3 low, high;
  float spacing;
  assert_false(sph_extent(&scene->simulations[0], low, high, &spacing));
  assert_true(sph_extent(&scene->simulations[1], low, high, &spacing));
  assert_true(glm_vec3_eqv(low, (vec3){-1, 0, -1}) && glm_vec3_eqv(high, (vec3){1, 2, 1}));
  assert_near(spacing, 0.1, 0.001);
  scene_free(scene);
}

TEST(bad_tanks_are_refused) {
  struct error error;
  assert_refused(test_scene_try(TANK(JSON("dimensions": 3, "bounds": [1, 1])), 1, &error),
                                ERROR_BAD_VALUE, "3 sides");
  assert_refused(test_scene_try(TANK(JSON("bounds": 0.01, "position": [900, 0, 0])), 1, &error),
                                ERROR_BAD_VALUE, "too fine");
}
