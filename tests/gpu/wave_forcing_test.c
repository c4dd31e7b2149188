// Presses, rain, collisions and crowds.
#include "sim/wave/presses.h"
#include "tests/gpu/wave_measures.h"

#include <stdio.h>

#define BALL(others, wave) \
  JSON({"objects": {"ball": {"shape": "sphere", "size": 2, "segments": 90}) others JSON(}, "simulations": {"w": {"type": "wave", "on": "ball", "resolution": 24, "method": "%s",) wave "}}}"
#define FLOOR(others, wave) \
  JSON({"objects": {"floor": {"shape": "plane", "size": 2}) others JSON(}, "simulations": {"w": {"type": "wave", "on": "floor", "resolution": 32,) wave "}}}"
// Then the heights are the sum of all that was ever added.
#define FROZEN JSON("speed": 0, "restore": 0)

static const char *const methods[] = {"mesh", "atlas"};

static void assert_dent(struct scene *scene, vec3 centre, double radius, double height,
                        double tolerance) {
  uint32_t count;
  vec3 *points = test_static(scene, "w.points", &count);
  float *heights = test_channel(scene, "w.height", NULL);
  for (uint32_t i = 0; i < count; i++)
    assert_near(heights[i],
                height * exp(-glm_vec3_distance2(points[i], centre) / (2 * radius * radius)),
                tolerance);
  free(points);
  free(heights);
}

TEST(a_press_holds_its_dent_and_rings_out_as_an_impulse_would) {
  for (size_t i = 0; i < COUNT_OF(methods); i++) {
    struct scene *scene = test_scene(BALL("", JSON("speed": 1)), methods[i]);
    test_touch(scene,
               JSON({"type": "impulse", "point": [0, 1, 0], "radius": 0.15, "strength": -0.1}));
    test_steps(scene, 40);
    uint32_t count;
    float *expected = test_channel(scene, "w.height", &count);
    scene_reset(scene);
    test_touch(scene, JSON({"type": "press", "id": "a", "point": [0, 1, 0], "radius": 0.15, "strength": -0.1}));
    test_steps(scene, 1);
    assert_dent(scene, (vec3){0, 1, 0}, 0.15, -0.1, 1e-3);
    test_touch(scene, JSON({"type": "release", "id": "b"}));
    test_steps(scene, 60);
    assert_dent(scene, (vec3){0, 1, 0}, 0.15, -0.1, 1e-3);
    test_touch(scene, JSON({"type": "release", "id": "a"}));
    test_steps(scene, 40);
    float *heights = test_channel(scene, "w.height", NULL);
    for (uint32_t k = 0; k < count; k++)
      assert_near(heights[k], expected[k], 1e-6);
    free(expected);
    free(heights);
    scene_free(scene);
  }
}

TEST(a_moving_press_leaves_a_wake_and_takes_its_dent_along) {
  struct scene *scene = test_scene(FLOOR("", JSON("speed": 0.6, "damping": 6, "restore": 20)));
  for (int tick = 0; tick <= 40; tick++) {
    test_touch(scene, JSON({"type": "press", "id": 1, "point": [%f, 0, 0], "radius": 0.06, "strength": -0.1}),
                            tick / 40.0 - 0.5);
    test_steps(scene, 1);
  }
  assert_true(largest_height_near(scene, (vec3){0, 0, 0.2f}, 0.1f) > 0.002);
  test_steps(scene, 150);
  assert_dent(scene, (vec3){0.5f, 0, 0}, 0.06, -0.1, 1e-4);
  test_touch(scene, JSON({"type": "press", "id": 1, "ray": {"origin": [5, 1, 0], "direction": [0, -1, 0]}}));
  test_steps(scene, 150);
  assert_between(largest_height(scene), 0, 1e-4);
  scene_free(scene);
}

// Each press is a dent of 1 mm all over the floor, so the height counts them.
static void hold(struct scene *scene, uint32_t sender, uint64_t count) {
  for (uint64_t id = 1; id <= count; id++)
    scene_touch(scene, &(struct event){EVENT_PRESS, sender, id, .point = {true},
                                       .radius = {true, 1000}, .strength = {true, 1e-3}});
}

static double presses_held(struct scene *scene) {
  test_steps(scene, 40);
  return 1e3 * largest_height(scene);
}

TEST(presses_are_bounded_and_belong_to_their_sender) {
  struct scene *scene = test_scene(FLOOR("", JSON("speed": 0, "damping": 60, "restore": 900)));
  hold(scene, 1, 40);
  hold(scene, 2, 3);
  assert_near(presses_held(scene), SENDER_PRESS_LIMIT + 3, 0.1);
  scene_touch(scene, &(struct event){EVENT_RELEASE, .sender = 1});
  assert_near(presses_held(scene), 3, 0.1);
  hold(scene, 0, 100);
  assert_near(presses_held(scene), PRESS_LIMIT, 0.1);
  scene_reset(scene);
  assert_true(presses_held(scene) == 0);
  scene_free(scene);
}

TEST(wide_touches_past_the_budget_come_late_and_a_flood_is_cut_short) {
  struct scene *scene = test_scene(FLOOR("", FROZEN));
  for (int count = 200; count <= 1000; count += 800) {
    scene_reset(scene);
    for (int i = 0; i < count; i++)
      test_touch(scene,
                 JSON({"type": "impulse", "point": [0, 0, 0], "radius": 1000, "strength": 1}));
    test_steps(scene, 1);
    double at_once = largest_height(scene);
    assert_between(at_once, 20, 100);
    test_steps(scene, 15);
    assert_near(largest_height(scene), fmin(count, at_once + BACKLOG_LIMIT), 0.01);
  }
  scene_free(scene);
}

// Over a part of the floor, by the sign of x.
static double mean_height(struct scene *scene, int side) {
  uint32_t count, counted = 0;
  vec3 *points = test_static(scene, "w.points", &count);
  float *heights = test_channel(scene, "w.height", NULL);
  double sum = 0;
  for (uint32_t i = 0; i < count; i++) {
    bool within = fabsf(points[i][0] - 0.5f * (float)side) < 0.3f && fabsf(points[i][2]) < 0.85f;
    sum += within ? heights[i] : 0;
    counted += within;
  }
  free(points);
  free(heights);
  return sum / counted;
}

TEST(rain_falls_at_its_rate_but_not_under_a_roof_and_repeats) {
  struct scene *scene = test_scene(FLOOR(
      JSON(, "roof": {"shape": "box", "size": [1, 0.1, 2], "position": [0.5, 1, 0]}),
                      FROZEN JSON(, "rain": 2000, "rain_strength": 0.5, "touch_radius": 0.04)));
  test_steps(scene, 120);
  double volume = -0.5 * 0.04 * 2 * M_PI * 0.04 * 0.04, first = mean_height(scene, -1);
  assert_near(first / (2 * 2000 * volume / 4), 1, 0.1);
  assert_true(mean_height(scene, 1) == 0);
  scene_reset(scene);
  test_steps(scene, 120);
  assert_true(mean_height(scene, -1) == first);
  scene_free(scene);
}

TEST(rain_wets_the_top_of_a_ball_only) {
  for (size_t i = 0; i < COUNT_OF(methods); i++) {
    struct scene *scene =
        test_scene(BALL("", FROZEN JSON(, "rain": 300, "touch_radius": 0.05)), methods[i]);
    test_steps(scene, 30);
    assert_true(largest_height_near(scene, (vec3){0, 1, 0}, 1) > 0.01);
    assert_true(largest_height_near(scene, (vec3){0, -1, 0}, 1) == 0);
    scene_free(scene);
  }
}

// Moves an object straight down from `from` to `to`, as a fade of its position would.
static void lower(struct scene *scene, const char *path, double from, double to, double speed) {
  char place[64];
  for (int tick = 0; tick <= (int)ceil((from - to) / speed * 60); tick++) {
    snprintf(place, sizeof place, "0,%f,0", from - tick * speed / 60);
    test_set(scene, path, place);
    if (!tick)
      scene_reset(scene);
    test_steps(scene, 1);
  }
}

TEST(a_flat_face_pushes_the_surface_in_by_splash_times_its_speed) {
  struct scene *scene = test_scene(
      FLOOR(JSON(, "block": {"shape": "box", "size": 0.8}), FROZEN JSON(, "splash": 0.02)));
  static const double speeds[] = {0.5, 2, 12};
  for (size_t i = 0; i < COUNT_OF(speeds); i++) {
    lower(scene, "block.position", 0.73, 0.2, speeds[i]);
    assert_near(largest_height_near(scene, (vec3){0}, 0.2f) / (0.02 * speeds[i]), 1, 0.3);
    assert_true(mean_height(scene, 1) < 0);
    assert_true(largest_height_near(scene, (vec3){0.9f, 0, 0.9f}, 0.2f) == 0);
  }
  scene_free(scene);
}

TEST(a_falling_ball_is_dented_where_it_meets_the_ground) {
  for (size_t i = 0; i < COUNT_OF(methods); i++) {
    struct scene *scene =
        test_scene(BALL(JSON(, "ground": {"shape": "plane", "size": 50}), FROZEN), methods[i]);
    lower(scene, "ball.position", 1.4, 0.7, 1);
    float slow = largest_height(scene);
    assert_near(slow, 0.03, 0.01);
    lower(scene, "ball.position", 1.4, 0.7, 3);
    assert_near(largest_height(scene) / slow, 3, 0.3);
    scene_free(scene);
  }
}

TEST(only_what_moves_through_the_surface_raises_waves) {
  struct scene *scene = test_scene(
      FLOOR(JSON(, "post": {"shape": "box", "size": 0.3, "position": [0.6, 0, 0.6]},
      "bird": {"shape": "box", "size": 0.2, "position": [0, 0.3, 0], "orbit": 0.5, "period": 1},
      "boat": {"shape": "sphere", "segments": 30, "size": 0.3, "sway": [0.5, 0, 0], "period": 4, "visible": false}),
                                              FROZEN));
  test_steps(scene, 30);
  assert_true(largest_height(scene) == 0);
  test_set(scene, "boat.visible", "true");
  scene_reset(scene);
  test_steps(scene, 30);
  assert_true(mean_height(scene, 1) < -1e-4); // ahead of it
  assert_true(mean_height(scene, -1) > 0);
  scene_free(scene);
}

TEST(the_first_scene_is_still_until_touched_and_the_mirror_is_not) {
  static const char *const names[][2] = {{"ripples", "ripples.height"}, {"mirror", "pond.height"}};
  for (int moves = 0; moves < 2; moves++) {
    struct scene *scene = test_embedded_scene(names[moves][0]);
    test_steps(scene, 20);
    uint32_t count, stirred = 0;
    float *heights = test_channel(scene, names[moves][1], &count);
    for (uint32_t i = 0; i < count; i++)
      stirred += heights[i] != 0;
    assert_int_equal(stirred > 0, moves);
    free(heights);
    scene_free(scene);
  }
}
