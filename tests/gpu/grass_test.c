#include "tests/support/scenes.h"

// Cells are 0.1 m wide.
#define LAWN(...) \
  JSON({"objects": {"lawn": {"shape": "plane", "size": 4}},      \
        "simulations": {"g": {"type": "grass", "on": "lawn", "resolution": 40, __VA_ARGS__}}})

struct bend {
  float x, y, z, trodden;
};

static struct bend bend_at(struct scene *scene, double x, double z) {
  struct bend *bends = test_channel(scene, "g.bend", NULL);
  struct bend bend = bends[40 * (int)((z + 2) * 10) + (int)((x + 2) * 10)];
  free(bends);
  return bend;
}

TEST(blades_cover_any_mesh_by_area) {
  struct scene *scene = test_scene(JSON({
      "objects": {"ball": {"shape": "sphere", "size": 2, "segments": 100, "position": [9, 0, 0]},
                  "disc": {"shape": "disc", "size": 2, "stretch": 0.9}},
      "simulations": {"g": {"type": "grass", "on": ["ball", "disc"], "count": 10000}}}));
  uint32_t count, on_disc = 0, inner = 0, on_cap = 0;
  vec3 *points = test_static(scene, "g.points", &count);
  assert_int_equal(count, 10000);
  for (uint32_t i = 0; i < count; i++) {
    bool disc = points[i][0] < 5;
    assert_near(disc ? points[i][1] : glm_vec3_distance(points[i], (vec3){9, 0, 0}) - 1, 0, 2e-3);
    on_disc += disc;
    inner += disc && glm_vec3_norm(points[i]) < 0.5f;
    on_cap += points[i][1] > 0.5f;
  }
  assert_near(on_disc, 2000, 10);
  assert_near(inner, 500, 20);
  assert_near(on_cap, 2000, 100); // Archimedes: a quarter of the height is a quarter of the area
  free(points);
  scene_free(scene);
}

TEST(a_focus_thins_blades_with_distance) {
  struct scene *scene = test_scene(
      JSON({
      "objects": {"field": {"shape": "quad", "facing": "up", "size": 1000}},
      "simulations": {"g": {"type": "grass", "on": "field", "focus": 2, "reach": 20,
                            "centre": [7, 0, 0], "wind": 0}}}));
  vec3 *points = test_static(scene, "g.points", NULL);
  for (int radius = 1; radius <= 16; radius *= 4) {
    double within = 0;
    for (int i = 0; i < 20000; i++)
      within += glm_vec3_distance(points[i], (vec3){7, 0, 0}) < radius;
    assert_near(within / 20000, log(1 + radius * radius / 4.0) / log(101), 0.005);
  }
  // The cell that a press lands in, by the documented warp.
  test_touch(scene, JSON({"type": "press", "id": 1, "point": [12, 0, -1], "radius": 0.1}));
  test_steps(scene, 1);
  struct bend *bends = test_channel(scene, "g.bend", NULL);
  int column = (int)(40 + 40 * asinh(2.5) / asinh(10));
  int row = (int)(40 - 40 * asinh(0.5) / asinh(10));
  assert_between(bends[80 * row + column].trodden, 0.9, 1);
  assert_near(bends[80 * row + column + 3].trodden, 0, 0);
  free(bends);
  free(points);
  scene_free(scene);
}

TEST(a_steady_wind_bends_all_alike_and_calm_none) {
  struct scene *scene = test_scene(LAWN("wind" : 0, "gusts" : 0));
  test_steps(scene, 5);
  assert_near(bend_at(scene, 1, 1).x, 0, 0);
  const struct {
    const char *wind;
    double x, z;
  } cases[] = {{"7", 0.725, 0}, {"0,-7", 0, -0.725}, {"-21,0,0", -1.0875, 0}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    test_set(scene, "g.wind", cases[i].wind);
    test_steps(scene, 150);
    assert_near(bend_at(scene, -1, 1.5).x, cases[i].x, 0.01);
    assert_near(bend_at(scene, 1.5, 0).z, cases[i].z, 0.01);
  }
  scene_free(scene);
}

TEST(gusts_travel_with_the_wind_and_repeat_after_a_reset) {
  struct scene *scene = test_scene(LAWN("wind" : 2, "gust_size" : 2));
  test_steps(scene, 120);
  struct bend *before = test_channel(scene, "g.bend", NULL);
  test_steps(scene, 15);
  struct bend *after = test_channel(scene, "g.bend", NULL);
  int best = 0;
  double least = INFINITY;
  for (int shift = -10; shift <= 10; shift++) {
    double sum = 0;
    for (int i = 0; i < 1600; i++)
      sum += i % 40 >= 10 && i % 40 < 30 ? fabsf(after[i + shift].x - before[i].x) : 0;
    best = sum < least ? shift : best;
    least = fmin(least, sum);
  }
  assert_int_equal(best, 5); // 2 m/s for a quarter of a second
  test_touch(scene, JSON({"type": "press", "id": 1, "point": [0, 0, 0]}));
  scene_reset(scene);
  test_steps(scene, 120);
  free(after);
  after = test_channel(scene, "g.bend", NULL);
  assert_memory_equal(before, after, 1600 * sizeof *after);
  free(before);
  free(after);
  scene_free(scene);
}

TEST(a_press_leaves_a_trail_that_rises_after_release) {
  struct scene *scene = test_scene(LAWN("wind" : 0, "recovery" : 1));
  test_touch(scene, JSON({"type": "press", "id": 1, "point": [-1, 0, 0]}));
  test_touch(scene, JSON({"type": "press", "id": 2, "point": [0, 0, 1.5]}));
  test_steps(scene, 90);
  assert_near(bend_at(scene, -1.15, 0.05).trodden, 1, 1e-6);
  assert_between(bend_at(scene, -1.15, 0.05).x, -1.45, -1.2); // away from the middle
  assert_near(bend_at(scene, 0, 0).trodden, 0, 0);

  test_touch(scene, JSON({"type": "press", "id": 1, "point": [1, 0, 0]}));
  test_steps(scene, 16);
  assert_near(bend_at(scene, 0, 0).trodden, 0.75, 1e-4);
  assert_between(bend_at(scene, 0, 0).x, 1, 1.45); // the way that it went
  test_touch(scene, JSON({"type": "release", "id": 1}));
  test_steps(scene, 70);
  assert_near(bend_at(scene, 1, 0).trodden, 0, 0);
  assert_near(bend_at(scene, 0, 1.5).trodden, 1, 1e-6);
  struct event all = {EVENT_RELEASE, .sender = 9};
  scene_touch(scene, &all);
  test_steps(scene, 5);
  assert_near(bend_at(scene, 0, 1.5).trodden, 1, 1e-6);
  all.sender = 0;
  scene_touch(scene, &all);
  test_steps(scene, 200);
  assert_near(bend_at(scene, 0, 1.5).z, 0, 0.01);
  scene_free(scene);
}

TEST(a_drag_combs_and_an_impulse_sends_out_a_ring) {
  struct scene *scene = test_scene(LAWN("wind" : 0));
  test_touch(scene, JSON({"type": "drag", "point": [0, 0, 0], "velocity": [0, 0, -2]}));
  test_steps(scene, 12);
  assert_between(bend_at(scene, 0, 0).z, -1.45, -0.5);
  assert_near(bend_at(scene, 1, 0).z, 0, 0);
  scene_reset(scene);
  test_touch(scene, JSON({"type": "impulse", "point": [0, 0, 0]}));
  test_steps(scene, 12);
  assert_between(bend_at(scene, 0.35, 0).x, 0.3, 1.45);
  assert_near(bend_at(scene, -1.45, 0).x, 0, 0);
  test_steps(scene, 30);
  assert_between(bend_at(scene, -1.45, 0).x, -1.45, -0.3);
  scene_free(scene);
}

TEST(a_press_on_top_of_a_ball_leaves_its_underside) {
  struct scene *scene = test_scene(
      JSON({
      "objects": {"ball": {"shape": "sphere", "size": 2, "segments": 30}},
      "simulations": {"g": {"type": "grass", "on": "ball", "resolution": 64}}}));
  test_touch(scene, JSON({"type": "press", "id": 1, "ray": {"origin": [0, 5, 0], "direction": [0, -1, 0]}}));
  test_steps(scene, 1);
  uint32_t count;
  struct bend(*bends)[16][16] = test_channel(scene, "g.bend", &count);
  assert_int_equal(count, 16 * 16 * 16);
  assert_near(bends[15][8][8].trodden, 1, 1e-6);
  assert_near(bends[0][8][8].trodden, 0, 0);
  free(bends);
  scene_free(scene);
}

TEST(a_storm_of_touches_stays_within_flat) {
  struct scene *scene = test_scene(LAWN("wind" : [ 50, 50, -50 ], "gusts" : 1, "gust_size" : 0.05));
  const char *types[] = {"press", "drag", "impulse"};
  for (int i = 0; i < 900; i++) {
    test_touch(scene, JSON({"type": "%s", "id": %d, "point": [%d, 0, 0], "radius": %g,
                            "strength": -1000, "velocity": [10000, 0, 0]}),
                            types[i % 3], i, i % 5, i % 2 ? 1e-6 : 1e4);
    test_steps(scene, i % 300 == 299 ? 4 : 0);
  }
  vec4 *bends = test_channel(scene, "g.bend", NULL);
  for (int i = 0; i < 1600; i++) {
    assert_between(glm_vec3_norm(bends[i]), 0, 1.4501);
    assert_between(bends[i][3], 0, 1);
  }
  free(bends);
  scene_free(scene);
}

#define TUFTS JSON("s": {"type": "scatter", "on": "lawn", "count": 5, "bounds": 3})
#define GRASS_IN_TUFTS JSON("g": {"type": "grass", "on": "lawn", "count": 500, "clumps": "s"})
#define ON_LAWN(simulations)                                                                      \
  "{\"objects\": {\"lawn\": {\"shape\": \"plane\", \"size\": 4}}, \"simulations\": {" simulations \
  "}}"

TEST(clumps_come_from_a_scatter) {
  struct scene *scene = test_scene(ON_LAWN(TUFTS "," GRASS_IN_TUFTS));
  vec3 *clumps = test_channel(scene, "s.points", NULL);
  vec3 *blades = test_static(scene, "g.points", NULL);
  double mean = 0;
  for (int i = 0; i < 500; i++) {
    assert_between(glm_vec3_distance(blades[i], clumps[i / 100]), 0, 0.1001);
    mean += glm_vec3_distance(blades[i], clumps[i / 100]) / 500;
  }
  assert_near(mean, 0.05, 0.005);
  free(clumps);
  free(blades);
  scene_free(scene);
}

TEST(bad_input_is_refused_with_its_cause) {
  struct error error;
  assert_refused(test_scene_try(ON_LAWN(GRASS_IN_TUFTS "," TUFTS), 1, &error), ERROR_BAD_VALUE,
                 "clumps: list s before g");
  assert_refused(test_scene_try(ON_LAWN(GRASS_IN_TUFTS), 1, &error), ERROR_UNKNOWN_NAME,
                 "clumps: unknown scatter \"s\"");
  assert_refused(test_scene_try(LAWN("reach" : 1, "centre"
                                     : [ 9, 0, 0 ]),
                                1, &error),
                 ERROR_BAD_VALUE, "no surface lies within 1 m");
}
