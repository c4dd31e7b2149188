#include "protocol/support/shared.h"
#include "sim/snowcover/flurries.h"
#include "tests/gpu/snowcover_reference.h"
#include "tests/support/scenes.h"

#include <stdio.h>

enum { COLUMNS = 61, ROWS = 71, COUNT = COLUMNS * ROWS };

typedef double land(double east, double north);

// `east` and `north` count cells from the middle.
static struct scene *scene_on(land *height, double dx, double dy) {
  struct bytes text = {0};
  bytes_print(&text, "ncols %d\nnrows %d\ndx %g\ndy %g\n", COLUMNS, ROWS, dx, dy);
  for (int y = 0; y < ROWS; y++)
    for (int x = 0; x < COLUMNS; x++)
      bytes_print(&text, "%.6f%c", height(x - 30, 35 - y), x + 1 < COLUMNS ? ' ' : '\n');
  struct path path = scratch_file("land.asc", text.data, text.size);
  bytes_free(&text);
  return test_scene(JSON({"objects": {"land": {"terrain": "%s"}},
                          "simulations": {"s": {"type": "snowcover", "on": "land"}}}),
                          path.text);
}

static double crags(double east, double north) {
  return 0.5 * sin(0.3 * east + 0.02 * north * north) + 0.1 * sin(1.3 * north + 0.05 * east * east);
}

static double furrows(double east, double north) {
  return 2000 + 40 * cos(east * M_PI / 10) + 0.5 * north;
}

static double cone(double east, double north) {
  return 1000 - 10 * hypot(east, north);
}

static void expect_cover(struct scene *scene, struct height_field expected) {
  float *cover = test_channel(scene, "s.cover", NULL);
  for (int i = 0; i < COUNT; i++)
    assert_near(cover[i], expected.heights[i], 1e-4);
  free(cover);
  height_field_free(&expected);
}

static void set_number(struct scene *scene, const char *path, double value) {
  char text[32];
  snprintf(text, sizeof text, "%.9g", value);
  test_set(scene, path, text);
}

TEST(smoothing_equals_the_reference) {
  struct scene *scene = scene_on(crags, 0.1, 0.1);
  const struct height_field *field = &scene->objects[0].terrain.field;
  float *elevation = test_static(scene, "s.elevation", NULL);
  assert_near(elevation[2 * COLUMNS + 7], crags(7 - 30, 35 - 2), 1e-6);
  free(elevation);
  expect_cover(scene, reference_depth_cover(field, 3));
  const int reaches[] = {1, 8, 32};
  for (size_t i = 0; i < COUNT_OF(reaches); i++) {
    set_number(scene, "s.smoothing", reaches[i]);
    expect_cover(scene, reference_depth_cover(field, reaches[i]));
  }
  scene_free(scene);
}

// A point whose sphere is within rounding of the brush may go either way, so the brush avoids them.
static double brush_clear_of(const struct height_field *radii, double brush) {
  for (int i = 0; i < COUNT; i++)
    if (fabs(radii->heights[i] / brush - 1) < 5e-4)
      return brush_clear_of(radii, brush * 1.0005);
  return brush;
}

TEST(accessibility_alone_and_after_smoothing_equals_the_reference) {
  struct scene *scene = scene_on(crags, 0.1, 0.13);
  const struct height_field *field = &scene->objects[0].terrain.field;
  struct height_field smoothed = reference_smoothed(field, 2);
  test_set(scene, "s.smoothing", "2");
  for (int round = 0; round < 4; round++) {
    struct height_field mask = reference_accessibility(round < 2 ? field : &smoothed);
    double brush = brush_clear_of(&mask, round % 2 ? 0.6 : 0.25), sheltered = 0;
    for (int i = 0; i < COUNT; i++)
      sheltered += mask.heights[i] = mask.heights[i] < brush;
    assert_between(sheltered / COUNT, 0.03, 0.9);
    test_set(scene, "s.method", round < 2 ? "accessibility" : "both");
    set_number(scene, "s.brush", brush);
    expect_cover(scene, reference_smoothed(&mask, 2));
    height_field_free(&mask);
  }
  height_field_free(&smoothed);
  scene_free(scene);
}

static float cover_at(struct scene *scene, int east, int north) {
  float *cover = test_channel(scene, "s.cover", NULL);
  float value = cover[(35 - north) * COLUMNS + 30 + east];
  free(cover);
  return value;
}

TEST(hollows_hold_more_snow_than_ridges_by_every_method) {
  struct scene *scene = scene_on(furrows, 30, 30);
  const char *methods[] = {"smoothing", "accessibility", "both"};
  for (size_t i = 0; i < COUNT_OF(methods); i++) {
    test_set(scene, "s.method", methods[i]);
    assert_between(cover_at(scene, 10, 0), 0.6, 1);
    assert_between(cover_at(scene, 0, 0), 0, 0.2);
  }
  test_set(scene, "s.wind", "5");
  assert_near(cover_at(scene, 10, 0), 0, 0);
  scene_free(scene);
}

TEST(all_is_snow_above_the_line_but_on_the_sunny_side) {
  struct scene *scene = scene_on(cone, 30, 30);
  float below = cover_at(scene, 0, 27);
  test_set(scene, "s.snowline", "745");
  assert_near(cover_at(scene, 0, 25), 1, 0);
  assert_near(cover_at(scene, 0, 27), below, 0);
  assert_between(below, 0, 0.99);
  test_set(scene, "s.sun", "90");
  assert_near(cover_at(scene, 20, 0), 0, 1e-3);
  assert_near(cover_at(scene, 20, 10), atan(0.5) / (M_PI / 4), 5e-3);
  assert_near(cover_at(scene, 10, 20), 1, 0);
  assert_near(cover_at(scene, -20, 0), 1, 0);
  test_set(scene, "s.sun", "180");
  assert_near(cover_at(scene, 0, -20), 0, 1e-3);
  assert_near(cover_at(scene, 0, 20), 1, 0);
  test_set(scene, "s.sun", "null");
  assert_near(cover_at(scene, 0, -20), 1, 0);
  scene_free(scene);
}

// Steps, and counts the simulation's channels that would be read back and sent.
static int channels_sent(struct scene *scene, struct capture *capture) {
  test_steps(scene, 1);
  int sent = 0;
  for (int i = 0; i < scene->channel_count; i++)
    sent += scene->channels[i].owner && scene->channels[i].changed;
  shared_release(test_snapshot(capture, NULL));
  return sent;
}

TEST(a_still_mountain_sends_nothing_and_a_touch_leaves_snow_that_melts) {
  static struct capture capture;
  struct scene *scene = scene_on(cone, 30, 30);
  capture_init(&capture, scene);
  assert_int_equal(channels_sent(scene, &capture), 3);
  test_set(scene, "s.season", "1");
  test_set(scene, "s.thaw", "1");
  assert_int_equal(channels_sent(scene, &capture), 0);
  test_set(scene, "s.smoothing", "5");
  assert_int_equal(channels_sent(scene, &capture), 1);

  test_touch(scene, JSON({"type": "impulse", "radius": 100,
                          "ray": {"origin": [450, 2000, -525], "direction": [0, -1, 0]}}));
  assert_int_equal(channels_sent(scene, &capture), 2);
  uint8_t *fresh = test_channel(scene, "s.fresh", NULL);
  int north_east = FRESH_SIDE / 4 * FRESH_SIDE + FRESH_SIDE * 3 / 4;
  assert_between(fresh[north_east], 150, 255);
  assert_int_equal(fresh[FRESH_SIDE * 3 / 4 * FRESH_SIDE + FRESH_SIDE * 3 / 4], 0);
  free(fresh);
  test_steps(scene, 240);
  channels_sent(scene, &capture);
  assert_int_equal(channels_sent(scene, &capture), 0);
  fresh = test_channel(scene, "s.fresh", NULL);
  assert_int_equal(fresh[north_east], 0);
  free(fresh);
  capture_free(&capture);
  scene_free(scene);
}

TEST(a_cover_too_wide_for_a_browser_is_kept_whole_and_shown_smaller) {
  struct scene *scene = test_scene(JSON({
    "objects": {"land": {"shape": "terrain", "size": [4096, 8], "resolution": 4097, "erosion": 0}},
    "simulations": {"s": {"type": "snowcover", "on": "land"}}}));
  uint32_t count, shown_count;
  float *cover = test_channel(scene, "s.cover", &count);
  float *shown = test_channel(scene, "s.shown", &shown_count);
  assert_true(count == 4097 * 9 && shown_count == 2049 * 5);
  assert_false(channel_is_streamed(scene_find_channel(scene, "s.cover")));
  for (uint32_t i = 0; i < shown_count; i++)
    assert_near(shown[i], cover[i / 2049 * 2 * 4097 + i % 2049 * 2], 1e-5);
  free(cover);
  free(shown);
  scene_free(scene);
}

TEST(level_ground_is_half_covered_and_other_objects_are_refused) {
  struct scene *scene =
      test_scene(JSON({
    "objects": {"land": {"shape": "terrain", "relief": 0, "resolution": 3}},
    "simulations": {"s": {"type": "snowcover", "on": "land"}}}));
  float *cover = test_channel(scene, "s.cover", NULL);
  assert_near(cover[4], 0.5, 0);
  free(cover);
  scene_free(scene);
  struct error error;
  assert_refused(test_scene_try(
      JSON({"objects": {"crate": {"shape": "box"}},
                                      "simulations": {"s": {"type": "snowcover", "on": "crate"}}}), 1, &error),
           ERROR_BAD_VALUE, "needs a terrain, and crate is not one");
}
