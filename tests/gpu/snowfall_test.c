// How snow falls, slides and answers touches.
#include "tests/gpu/snow_testing.h"

#include <stdio.h>

static double open_area(const struct snow *snow) {
  double area = 0;
  for (uint32_t i = 0; i < snow->count; i++)
    area += (double)snow->exposures[i] * snow->areas[i];
  return area;
}

TEST(what_lies_is_exposure_times_rate_times_time_and_repeats_after_a_reset) {
  struct snow snow =
      snow_on(GROUND "," TABLE, JSON("resolution": 40, "rate": 0.2, "wind": [0.3, 0.1]));
  snow_run(&snow, 120);
  assert_near(snow.lying / (open_area(&snow) * 0.2 * 2), 1, 1e-5);
  assert_near(snow_depth(&snow, 1.9f, 0, -1.9f), 0.4, 0.01);
  float *first = duplicate(snow.depths, snow.count, sizeof(float));
  scene_reset(snow.scene);
  snow_run(&snow, 120);
  assert_memory_equal(first, snow.depths, snow.count * sizeof(float));
  free(first);

  // Less than one unit of depth in each tick.
  test_set(snow.scene, "s.rate", "0.000002");
  scene_reset(snow.scene);
  snow_run(&snow, 300);
  assert_near(snow.lying / (open_area(&snow) * 2e-6 * 5), 1, 0.01);
  snow_close(&snow);
}

TEST(what_fell_lies_melted_settled_or_left) {
  struct snow snow =
      snow_on(GROUND "," TABLE, JSON("resolution": 40, "rate": 0.3, "melt": 0.02,
      "compaction": 0.2, "spill": true, "grip": 0.02, "creep": 10, "packing": 0.3));
  uint64_t random = 7;
  for (int i = 0; i < 30; i++) {
    test_touch(snow.scene,
               JSON({"type": "%s", "id": 1, "velocity": [1, 0, 0], "point": [%f, %d, %f]}),
                     i % 3 ? "drag" : "press", random_between(&random, -2, 2), i % 2,
                     random_between(&random, -1, 1));
    snow_run(&snow, 4);
    assert_near(snow_missing(&snow), 0, 1e-5);
  }
  assert_near(snow.accounts[ACCOUNT_FELL] / (open_area(&snow) * 0.3 * 2), 1, 1e-5);
  assert_between(snow.accounts[ACCOUNT_MELTED], 0.02 * 2 * 14, 0.02 * 2 * (16 + 2.56));
  assert_between(snow.accounts[ACCOUNT_LEFT], 0.5, 4);
  assert_between(snow.accounts[ACCOUNT_COMPACTED], 0.5, 4);
  snow_close(&snow);
}

TEST(depth_tends_to_rate_less_melt_over_compaction_and_never_overflows) {
  struct snow snow = snow_on(
      GROUND, JSON("resolution": 8, "rate": 0.5, "melt": 0.1, "compaction": 2, "initial": 1));
  assert_near(snow.depths[0], 1, 1e-5);
  snow_run(&snow, 30);
  assert_near(snow.depths[0], 0.2 + 0.8 * exp(-1), 0.005);
  snow_run(&snow, 300);
  assert_near(snow.depths[0], 0.2, 0.005);
  test_set(snow.scene, "s.rate", "10");
  test_set(snow.scene, "s.compaction", "0");
  snow_run(&snow, 500);
  assert_near(snow.depths[0], 64, 0.01);
  assert_near(snow_missing(&snow), 0, 1e-5);
  snow_close(&snow);
}

TEST(settled_slopes_are_at_the_angle_of_repose) {
  struct snow snow =
      snow_on(GROUND "," JSON("table": {"shape": "plane", "size": 1.6, "position": [0, 3, 0]}),
                                        JSON("resolution": 40, "spread": 0));
  for (int repose = 20; repose <= 50; repose += 15) {
    char text[16];
    snprintf(text, sizeof text, "%d", repose);
    test_set(snow.scene, "s.repose", text);
    test_set(snow.scene, "s.rate", "1.2");
    scene_reset(snow.scene);
    snow_run(&snow, 50);
    test_set(snow.scene, "s.rate", "0");
    snow_run(&snow, 250);
    for (int i = 0; i < 5; i++) {
      float x = 0.25f + 0.1f * (float)i;
      float rise = snow_depth(&snow, x, 3, 0.05f) - snow_depth(&snow, x + 0.1f, 3, 0.05f);
      assert_near(glm_deg(atanf(rise / 0.1f)), repose, 0.5);
    }
    for (int i = 0; i < 39; i++) {
      float x = -1.95f + 0.1f * (float)i;
      float rise = snow_depth(&snow, x, 0, 0.05f) - snow_depth(&snow, x + 0.1f, 0, 0.05f);
      assert_between(glm_deg(atanf(fabsf(rise) / 0.1f)), 0, repose + 0.5);
    }
  }
  snow_close(&snow);
}

TEST(under_a_table_is_bare_without_spread_and_a_fading_drift_with_it) {
  struct snow snow = snow_on(GROUND "," TABLE, JSON("resolution": 40, "spread": 0, "rate": 0.02));
  snow_run(&snow, 30);
  for (uint32_t i = 0; i < snow.count; i++) {
    const float *p = snow.points[i];
    bool under = p[1] < 0.5f && fmaxf(fabsf(p[0]), fabsf(p[2])) < 0.8f;
    assert_true(snow.exposures[i] == (under ? 0 : 1));
    assert_true(!under || snow.depths[i] == 0);
  }
  test_set(snow.scene, "s.spread", "15");
  scene_reset(snow.scene);
  snow_run(&snow, 30);
  float outer = snow_depth(&snow, 0.75f, 0, 0.05f), middle = snow_depth(&snow, 0.55f, 0, 0.05f);
  assert_between(outer, 0.003, 0.005);
  assert_between(middle, 0.0008, 0.6 * outer);
  assert_between(snow_depth(&snow, 0.05f, 0, 0.05f), 0, 0.2 * middle);
  snow_close(&snow);
}

TEST(a_change_of_wind_moves_the_shelter_downwind) {
  struct snow snow = snow_on(GROUND "," TABLE, JSON("resolution": 40, "spread": 3));
  static const char *const winds[] = {"0.8,0", "0,0,0.8", "-0.4,0.5,0"};
  static const float shifts[][2] = {{0.8f, 0}, {0, 0.8f}, {-0.8f, 0}};
  for (size_t k = 0; k < COUNT_OF(winds); k++) {
    test_set(snow.scene, "s.wind", winds[k]);
    snow_run(&snow, 12);
    float *exposures = test_channel(snow.scene, "s.exposure", NULL);
    double shelter = 0, x = 0, z = 0;
    for (uint32_t i = 0; i < snow.count; i++) {
      shelter += 1 - exposures[i];
      x += (1 - exposures[i]) * snow.points[i][0];
      z += (1 - exposures[i]) * snow.points[i][2];
    }
    assert_near(x / shelter, 0.95 * shifts[k][0], 0.03);
    assert_near(z / shelter, 0.95 * shifts[k][1], 0.03);
    free(exposures);
  }
  snow_close(&snow);
}

TEST(exposure_agrees_with_ray_casting) {
  struct snow snow = snow_on(GROUND "," TABLE "," JSON(
      "ball": {"shape": "sphere", "size": 1, "segments": 24, "position": [1.3, 0.4, 1.2]},
      "sheet": {"shape": "plane", "size": 1.2, "position": [-1.2, 0.8, -1], "rotation": [20, 30, 50]}),
                JSON("resolution": 48, "spread": 20, "wind": [0.4, -0.3]));
  uint64_t random = 3;
  double error = 0, shaded_error = 0, count = 0, shaded = 0;
  for (uint32_t i = 0; i < snow.count; i += 5, count++) {
    float cast =
        snow_cast_exposure(snow.scene, snow.points[i], (vec3){-0.4f, 1, 0.3f}, 20, 400, &random);
    error += fabsf(cast - snow.exposures[i]);
    shaded_error += cast < 0.9f ? fabsf(cast - snow.exposures[i]) : 0;
    shaded += cast < 0.9f;
  }
  printf("exposure is off by %.4f, and by %.4f in shelter\n", error / count, shaded_error / shaded);
  assert_between(shaded, 200, count);
  assert_between(error / count, 0, 0.03);
  assert_between(shaded_error / shaded, 0, 0.05);
  snow_close(&snow);
}

TEST(snow_from_an_edge_lands_on_the_highest_layer_below) {
  // A steep sheet sheds towards -X, over a shelf that stands above the ground.
  struct snow snow = snow_on(GROUND "," JSON(
      "shelf": {"shape": "box", "size": [3, 0.1, 3], "position": [0, 0.45, 0]},
      "slide": {"shape": "plane", "size": [2, 1], "position": [0, 2, 0], "rotation": [0, 0, 60]}),
                                  JSON("resolution": 40, "spread": 0, "rate": 0.03));
  snow_run(&snow, 20);
  test_set(snow.scene, "s.rate", "0");
  snow_run(&snow, 20);
  assert_near(snow_depth(&snow, 0.05f, 2.09f, 0.05f), 0, 1e-6);
  assert_near(snow_depth(&snow, 0.25f, 0.5f, 0.05f), 0, 1e-6);
  assert_near(snow_depth(&snow, -0.55f, 0, 0.05f), 0, 1e-6);
  double heap = 0;
  for (int i = 0; i < 5; i++)
    heap += snow_depth(&snow, -0.75f + 0.1f * (float)i, 0.5f, 0.05f);
  assert_near(heap, (10 + 3) * 0.01, 1e-4);
  snow_close(&snow);
}

TEST(grip_keeps_a_cap_on_an_edge) {
  struct snow snow =
      snow_on(GROUND "," TABLE, JSON("resolution": 40, "spread": 0, "rate": 0.3, "grip": 0.07));
  snow_run(&snow, 60);
  test_set(snow.scene, "s.rate", "0");
  snow_run(&snow, 60);
  assert_near(snow_depth(&snow, 0.75f, 1, 0.05f), 0.07, 1e-3);
  snow_close(&snow);
}

TEST(a_touch_leaves_a_print_on_its_own_layer_where_the_finger_points) {
  struct snow snow = snow_on(GROUND "," TABLE, JSON("resolution": 80, "rate": 0, "initial": 0.2, "repose": 80, "spread": 40));
  double lying = snow.lying;
  float under = snow_depth(&snow, 0, 0, 0), top = snow_depth(&snow, 0, 1, 0);
  test_touch(snow.scene,
             JSON({"type": "impulse", "point": [0, 1, 0], "radius": 0.2, "strength": 0.1}));
  snow_run(&snow, 1);
  assert_near(snow_depth(&snow, 0, 1, 0), top - 0.1, 1e-4);
  assert_between(snow_depth(&snow, 0.27f, 1, 0), top + 0.01, top + 0.1);
  assert_true(snow_depth(&snow, 0, 0, 0) == under);

  // This ray meets the snow at z = 1.5, and the ground 0.4 m further on.
  float open = snow_depth(&snow, 1.5f, 0, 1.5f), beyond = snow_depth(&snow, 1.5f, 0, 1.1f);
  test_touch(snow.scene, JSON({"type": "impulse", "radius": 0.15, "strength": 0.1,
      "ray": {"origin": [1.5, 1.2, 3.5], "direction": [0, -1, -2]}}));
  test_touch(snow.scene, JSON({"type": "impulse", "point": [0, 500, 0]}));
  snow_run(&snow, 1);
  assert_near(snow_depth(&snow, 1.5f, 0, 1.47f), open - 0.1, 0.015);
  assert_near(snow_depth(&snow, 1.5f, 0, 1.1f), beyond, 0.01);
  assert_near(snow_depth(&snow, 0, 1, 0), top - 0.1, 1e-4);
  assert_near(snow.lying / lying, 1, 1e-5);
  snow_close(&snow);
}

TEST(a_drag_ploughs_a_furrow_and_a_press_lasts_until_its_release) {
  struct snow snow =
      snow_on(GROUND, JSON("resolution": 80, "rate": 0, "initial": 0.1, "repose": 80));
  for (int i = 0; i < 3; i++)
    test_touch(snow.scene,
               JSON({"type": "drag", "id": 1, "velocity": [1, 0, 0], "point": [%d, 0, 1]}), i - 1);
  snow_run(&snow, 1);
  assert_near(snow_depth(&snow, 0.5f, 0, 1), 0, 1e-4);
  assert_between(snow_depth(&snow, 0.5f, 0, 1.27f), 0.13, 0.3);
  assert_near(snow.lying, 1.6, 1e-4);

  test_set(snow.scene, "s.rate", "0.1");
  test_touch(snow.scene, JSON({"type": "press", "id": 2, "point": [0, 0, -1]}));
  snow_run(&snow, 30);
  assert_near(snow_depth(&snow, 0, 0, -1), 0, 1e-4);
  test_touch(snow.scene, JSON({"type": "release", "id": 2}));
  snow_run(&snow, 30);
  assert_near(snow_depth(&snow, 0, 0, -1), 0.05, 1e-3);

  // Far more fingers than it follows, and of absurd sizes.
  for (int i = 0; i < 100; i++)
    test_touch(snow.scene, JSON({"type": "press", "id": %d, "point": [0, 0, 0], "radius": %g, "strength": 1000}),
                                 i, i % 2 ? 1e4 : 1e-6);
  snow_run(&snow, 2);
  assert_near(snow_missing(&snow), 0, 1e-5);
  snow_close(&snow);
}
