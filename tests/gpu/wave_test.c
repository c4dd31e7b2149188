#include "protocol/support/random.h"
#include "tests/gpu/wave_measures.h"

#define BALL(wave) \
  JSON({"objects": {"ball": {"shape": "sphere", "size": 2, "segments": %d}}, \
        "simulations": {"w": {"type": "wave", "on": "ball", "resolution": 2,) wave "}}}"

TEST(a_pulse_crosses_a_sphere_at_its_speed_in_every_direction) {
  struct scene *scene = test_scene(BALL(JSON("speed": 0.8, "damping": 0, "restore": 0)), 240);
  struct crossing crossing = cross_sphere(scene, (vec3){0.36f, 0.48f, 0.8f}, 0.06);
  assert_between(crossing.spread, 0, 0.02);
  assert_near(crossing.speed, 0.8, 0.03 * 0.8);
  assert_near(crossing.mean_speed, 0.8, 0.03 * 0.8);
  scene_free(scene);
}

// Two triangles, refined by the simulation: the known answer is a ring at speed × time.
TEST(a_coarse_mesh_is_refined_and_carries_a_round_ripple) {
  struct scene *scene = test_scene(JSON({"objects": {"floor": {"shape": "plane", "size": [4, 3], "segments": 1, "position": [5, 0, 0]}},
      "simulations": {"w": {"type": "wave", "on": "floor", "speed": 1, "damping": 0, "restore": 0}}}));
  uint32_t count;
  vec3 *points = test_static(scene, "w.points", &count);
  assert_between(count, 3 * 64 * 64, 6 * 64 * 64 * 2);
  test_touch(scene, JSON({"type": "impulse", "ray": {"origin": [5, 3, 0], "direction": [0, -2, 0]}, "radius": 0.08, "strength": 0.01}));
  double *times = peak_times(scene, count, 85);
  for (uint32_t i = 0; i < count; i++) {
    double distance = hypotf(points[i][0] - 5, points[i][2]);
    if (distance > 1 &&
        distance < 1.2) // in the plane, the crest runs 0.55 radii ahead of the front
      assert_near(times[i], distance - 0.55 * 0.08, 0.02);
  }
  free(times);
  free(points);
  scene_free(scene);
}

// A pulse much wider than the plane lifts it evenly, and it then swings as a damped spring.
TEST(damping_and_restore_act_as_in_the_equation) {
  struct scene *scene = test_scene(
      JSON({"objects": {"floor": {"shape": "plane"}},
      "simulations": {"w": {"type": "wave", "on": "floor", "resolution": 8, "speed": 2, "damping": 1, "restore": 16}}}));
  test_touch(scene, JSON({"type": "impulse", "point": [0, 0, 0], "radius": 1000, "strength": 1}));
  for (int tick = 20; tick <= 120; tick += 20) {
    test_steps(scene, 20);
    double time = tick / 60.0, frequency = sqrt(16 - 0.25);
    float *heights = test_channel(scene, "w.height", NULL);
    assert_near(heights[0],
                exp(-time / 2) * (cos(frequency * time) + sin(frequency * time) / (2 * frequency)),
                0.01);
    free(heights);
  }
  scene_free(scene);
}

static double mean_square_over(struct scene *scene, int ticks) {
  double sum = 0;
  for (int tick = 0; tick < ticks; tick += 5) {
    test_steps(scene, 5);
    uint32_t count;
    float *heights = test_channel(scene, "w.height", &count);
    for (uint32_t i = 0; i < count; i++)
      sum += (double)heights[i] * heights[i] / count;
    free(heights);
  }
  return sum;
}

// Averaged over many swings, the mean square height is proportional to the energy in each mode.
TEST(an_undamped_wave_keeps_its_energy_for_10000_ticks) {
  struct scene *scene = test_scene(BALL(JSON("speed": 2.2, "damping": 0, "restore": 4)), 60);
  test_touch(scene, JSON({"type": "impulse", "point": [1, 0, 0], "radius": 0.12, "strength": 0.1}));
  double first = mean_square_over(scene, 1000);
  assert_true(first > 0);
  for (int thousand = 1; thousand < 10; thousand++)
    assert_near(mean_square_over(scene, 1000) / first, 1, 0.05);
  scene_free(scene);
}

TEST(a_thousand_touches_leave_the_object_its_size) {
  struct scene *scene = test_scene(BALL(JSON("touch_rings": 3)), 80);
  uint64_t random = 7;
  for (int i = 0; i < 1000; i++) {
    test_touch(scene, JSON({"type": "impulse", "point": [%f, %f, %f] %s}),
                            random_between(&random, -1, 1), random_between(&random, -1, 1),
                            random_between(&random, -1, 1),
                            i % 4 ? JSON(, "radius": 0.15, "strength": 0.05) : "");
    test_steps(scene, 1);
  }
  assert_true(largest_height(scene) > 0.02);
  test_steps(scene, 1500);
  assert_between(largest_height(scene), 0, 1e-3);
  scene_free(scene);
}

TEST(an_impulse_is_a_gaussian_on_the_touched_side_of_a_thin_part) {
  struct scene *scene = test_scene(JSON({"objects": {"slab": {"shape": "box", "size": [2, 0.02, 2]}},
      "simulations": {"w": {"type": "wave", "on": "slab", "resolution": 40, "speed": 0, "restore": 0}}}));
  test_touch(scene,
             JSON({"type": "impulse", "ray": {"origin": [0.2, 5, 0.1], "direction": [0, -1, 0]}, "radius": 0.1, "strength": 0.03}));
  test_touch(scene,
             JSON({"type": "impulse", "ray": {"origin": [0.2, 5, 0.1], "direction": [0, 1, 0]}, "radius": 1, "strength": 1}));
  test_steps(scene, 1);
  uint32_t count;
  vec3 *points = test_static(scene, "w.points", &count);
  float *heights = test_channel(scene, "w.height", NULL);
  for (uint32_t i = 0; i < count; i++) {
    double squared = glm_vec3_distance2(points[i], (vec3){0.2f, 0.01f, 0.1f});
    assert_near(heights[i], points[i][1] > 0 ? 0.03 * exp(-squared / (2 * 0.1 * 0.1)) : 0, 1e-5);
  }
  free(points);
  free(heights);
  scene_free(scene);
}

TEST(a_ray_touches_only_the_first_object_that_it_meets) {
  struct scene *scene = test_scene(JSON({"objects": {
      "near": {"shape": "sphere", "segments": 40, "position": [0, 0, 1], "rotation": [10, 70, 30]},
      "far": {"shape": "sphere", "segments": 40, "position": [0, 0, -1]},
      "wall": {"shape": "box", "size": 0.2, "position": [0, 2, -1]}},
      "simulations": {"w": {"type": "wave", "on": ["far", "near"], "resolution": 2, "speed": 0}}}));
  test_touch(scene, JSON({"type": "impulse", "ray": {"origin": [0, 0, 9], "direction": [0, 0, -1]}, "radius": 0.1, "strength": 1}));
  test_touch(scene, JSON({"type": "impulse", "ray": {"origin": [0, 9, -1], "direction": [0, -1, 0]}, "radius": 0.1, "strength": 1}));
  test_steps(scene, 1);
  uint32_t count;
  vec3 *points = test_static(scene, "w.points", &count);
  float *heights = test_channel(scene, "w.height", NULL);
  for (uint32_t i = 0; i < count; i++)
    assert_near(heights[i], exp(-glm_vec3_distance2(points[i], (vec3){0, 0, 1.5f}) / 0.02), 0.02);
  free(points);
  free(heights);
  scene_free(scene);
}

TEST(no_allowed_parameter_blows_it_up) {
  static const char *const speeds[] = {"0", "0.93", "20"}, *const restores[] = {"0", "10000"};
  struct scene *scene = test_scene(JSON({"objects": {"strip": {"shape": "box", "size": [0.3, 0.002, 0.04]}},
      "simulations": {"w": {"type": "wave", "on": "strip", "resolution": 8, "damping": 0}}}));
  for (size_t i = 0; i < 6; i++) {
    test_set(scene, "w.speed", speeds[i % 3]);
    test_set(scene, "w.restore", restores[i / 3]);
    scene_reset(scene);
    test_touch(scene,
               JSON({"type": "impulse", "point": [0, 1, 0], "radius": 0.004, "strength": 1}));
    test_steps(scene, 30);
    assert_between(largest_height(scene), 1e-6, 3);
  }
  scene_free(scene);
}

// The middle of this pool has a thousandth of its area, and half of its points.
TEST(the_fine_middle_of_a_wide_pool_keeps_its_speed) {
  struct scene *scene = test_scene(
      JSON({"objects": {"pool": {"shape": "disc", "size": 100, "rings": 60, "stretch": 0.97}},
      "simulations": {"w": {"type": "wave", "on": "pool", "resolution": 2, "speed": 1, "damping": 0, "restore": 0}}}));
  uint32_t count;
  vec3 *points = test_static(scene, "w.points", &count);
  test_touch(scene, JSON({"type": "impulse", "point": [0, 0, 0], "radius": 0.1, "strength": 0.01}));
  double *times = peak_times(scene, count, 70);
  for (uint32_t i = 0; i < count; i++)
    if (fabsf(glm_vec3_norm(points[i]) - 0.9f) < 0.1f)
      assert_near(times[i], glm_vec3_norm(points[i]) - 0.55 * 0.1, 0.04);
  free(times);
  free(points);
  scene_free(scene);
}
