// Strokes, undo, fading and crowds.
#include "protocol/support/random.h"
#include "sim/spray/canvas.h"
#include "tests/gpu/spraying.h"

#include <stdio.h>

#define ID(id) "\"id\": " #id
#define RELEASE(id) "{\"type\": \"release\", " ID(id) "}"
#define UNDO JSON({"type": "undo"})

static uint32_t area_now(struct scene *scene) {
  struct sprayed wall = sprayed_read(scene);
  uint32_t area = sprayed_area(&wall);
  sprayed_free(&wall);
  return area;
}

static int cover_now(struct scene *scene, float x, float y) {
  struct sprayed wall = sprayed_read(scene);
  int cover = sprayed_at(&wall, x, y, 0)[3];
  sprayed_free(&wall);
  return cover;
}

TEST(a_fast_stroke_is_an_even_line_whether_the_can_turns_or_moves) {
  struct scene *scene = test_scene(WALL_SCENE, 255, "");
  static const double stops[] = {-0.9, -0.1, -0.05, 0.9};
  for (size_t i = 0; i < COUNT_OF(stops); i++) {
    test_touch(scene, JSON({"type": "spray", "ray": {"origin": [0, 0, 2], "direction": [%f, 0, -2]},
                     "angle": 5, "flow": 0.5, "id": 1}),
                            stops[i]);
    spray_at(scene, 0, stops[i], 128 / 255.0, JSON("angle": 5, "flow": 0.5, "id": 2));
    test_steps(scene, 2);
  }
  struct sprayed wall = sprayed_read(scene);
  for (int x = -90; x <= 90; x++) {
    assert_near(sprayed_at(&wall, (float)x / 100, 0, 0)[3], 128, 4);
    assert_near(sprayed_at(&wall, (float)x / 100, 0.502f, 0)[3], 128, 4);
    assert_int_equal(sprayed_at(&wall, (float)x / 100, 0.11f, 0)[3], 0);
  }
  sprayed_free(&wall);
  scene_free(scene);
}

TEST(only_events_of_one_sender_and_id_join_until_a_release) {
  static const struct {
    const char *fields, *release; // with none, the sender has gone
    uint32_t second_sender;
    int cover;
  } cases[] = {
      {ID(1), RELEASE(2), 1, 255}, {ID(1), RELEASE(1), 1, 0},    {ID(1), RELEASE(2), 2, 0},
      {ID(1), NULL, 1, 0},         {ID(null), RELEASE(2), 1, 0},
  };
  struct scene *scene = test_scene(WALL_SCENE, 64, "");
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    scene_reset(scene);
    spray_at(scene, 1, -0.6, 0, cases[i].fields);
    if (cases[i].release)
      send_as(scene, 1, cases[i].release);
    else
      scene_touch(scene, &(struct event){.type = EVENT_RELEASE, .sender = 1});
    spray_at(scene, cases[i].second_sender, 0.6, 0, cases[i].fields);
    assert_int_equal(cover_now(scene, 0, 0), cases[i].cover);
    assert_int_equal(cover_now(scene, 0.6f, 0), 255);
  }
  scene_free(scene);
}

TEST(a_dragged_stencil_leaves_a_row_of_prints) {
  struct scene *scene = test_scene(WALL_SCENE, 256, "");
  spray_at(scene, 0, -0.7, 0, JSON("stencil": "ring", "id": 1));
  double one = area_now(scene);
  assert_int_equal(cover_now(scene, -0.7f, 0), 0);
  assert_int_equal(cover_now(scene, -0.7f, 0.13f), 255);
  spray_at(scene, 0, 0.7, 0, JSON("stencil": "ring", "id": 1));
  assert_near(area_now(scene) / one, 4, 0.1);
  scene_free(scene);
}

// Three people scribble over one spot at once, on top of an earlier stroke by each.
static void scribble(struct scene *scene, uint32_t absent) {
  static const char *const paints[] = {"\"color\": \"#ff0000\"", "\"color\": \"#00ff80\"",
                                       "\"erase\": true"};
  uint64_t random = 9;
  scene_reset(scene);
  for (int tick = 0; tick < 5; tick++) {
    for (uint32_t sender = 1; sender <= 3; sender++) {
      char fields[99];
      snprintf(fields, sizeof fields,
               JSON("id": %d, "angle": 25, "flow": 0.6, %s), tick > 0,
                    paints[(sender + !tick) % 3]);
      double x = random_between(&random, -0.3, 0.3), y = random_between(&random, -0.3, 0.3);
      if (!tick || sender != absent)
        spray_at(scene, sender, x, y, fields);
    }
    test_steps(scene, 3);
  }
}

TEST(undo_leaves_what_would_have_been_without_the_stroke) {
  struct scene *scene = test_scene(WALL_SCENE, 100, JSON(, "grain": 0, "effort": 100));
  for (uint32_t sender = 1; sender <= 3; sender++) {
    scribble(scene, sender);
    struct sprayed without = sprayed_read(scene);
    scribble(scene, 0);
    struct sprayed with = sprayed_read(scene);
    send_as(scene, sender,
            JSON({"type": "spray", "ray": {"origin": [0, 0, 2], "direction": [0, 0, 1]}}));
    send_as(scene, sender, UNDO);
    send_as(scene, 4, UNDO);
    struct sprayed undone = sprayed_read(scene);
    assert_between(sprayed_difference(&with, &without), 60, 255);
    assert_between(sprayed_difference(&undone, &without), 0, 2);
    sprayed_free(&without);
    sprayed_free(&with);
    sprayed_free(&undone);
  }
  for (uint32_t i = 0; i < 6; i++)
    send_as(scene, 1 + i % 3, UNDO);
  assert_int_equal(area_now(scene), 0);
  scene_free(scene);
}

static void lay_evenly(struct canvas *canvas, struct stroke_coats *coats, uint32_t tile,
                       uint8_t red, uint32_t cover) {
  uint32_t covers[TILE_TEXELS];
  for (int i = 0; i < TILE_TEXELS; i++)
    covers[i] = cover;
  canvas_lay(canvas, coats, tile, tint_from_rgba((uint8_t[]){red, 0, 0, 255}), covers);
}

TEST(old_strokes_dry_and_long_duels_stay_undoable) {
  struct canvas canvas;
  struct stroke_coats strokes[40];
  canvas_init(&canvas, TILE_SIDE, 16);
  for (int i = 0; i < 40; i++) {
    strokes[i] = (struct stroke_coats){i + 1};
    if (i < 38)
      lay_evenly(&canvas, &strokes[i], 0, (uint8_t)i, FULL_COVER);
  }
  for (int i = 37; i >= 0; i--)
    canvas_undo(&canvas, &strokes[i]);
  canvas_update_picture(&canvas);
  assert_int_equal(canvas.picture[0], 37 - 16);

  for (int turn = 0; turn < 100; turn++)
    lay_evenly(&canvas, &strokes[38 + turn % 2], 0, turn % 2 ? 255 : 0, FULL_COVER / 100);
  canvas_undo(&canvas, &strokes[38]);
  canvas_update_picture(&canvas);
  assert_near(canvas.picture[0], 255 - (255 - 21) * pow(0.99, 50), 1);
  canvas_free(&canvas);
}

TEST(paint_fades_by_half_in_its_time_and_undo_brings_back_none_of_that) {
  struct scene *scene = test_scene(WALL_SCENE, 64, JSON(, "fade": 2));
  spray_at(scene, 1, 0, 0, JSON("angle": 30, "color": "#40a0e0"));
  test_steps(scene, 60);
  spray_at(scene, 2, 0, 0, JSON("angle": 30, "color": "#ffffff"));
  test_steps(scene, 60);
  send_as(scene, 2, UNDO);
  struct sprayed wall = sprayed_read(scene);
  assert_near(sprayed_at(&wall, 0, 0, 0)[3], 128, 3);
  assert_near(sprayed_at(&wall, 0, 0, 0)[1], 0xa0, 1);
  sprayed_free(&wall);
  test_steps(scene, 1200);
  assert_int_equal(area_now(scene), 0);
  struct channel *paint = scene_find_channel(scene, "s.paint");
  test_steps(scene, 400);
  paint->changed = false;
  test_steps(scene, 10);
  assert_false(paint->changed);
  scene_free(scene);
}

TEST(a_crowd_is_served_over_several_ticks_with_the_same_result) {
  struct scene *scene = test_scene(WALL_SCENE, 128, "");
  struct sprayed results[2];
  for (int slow = 0; slow < 2; slow++) {
    test_set(scene, "s.effort", slow ? "0.1" : "100");
    scene_reset(scene);
    for (uint32_t sender = 0; sender < 64; sender++)
      spray_at(scene, sender, 0.25 * (sender % 8) - 0.875, 0.25 * (sender >> 3) - 0.875,
               JSON("angle": 6));
    uint32_t at_once = area_now(scene);
    test_steps(scene, 60);
    results[slow] = sprayed_read(scene);
    assert_between((double)at_once / sprayed_area(&results[slow]), slow ? 0.05 : 1, slow ? 0.5 : 1);
  }
  assert_memory_equal(results[0].paint, results[1].paint, 4 * (size_t)results[0].count);
  sprayed_free(&results[0]);
  sprayed_free(&results[1]);

  // A stroke that outruns the can is not left behind by its own past.
  scene_reset(scene);
  for (int i = 0; i < 2000; i++) {
    spray_at(scene, 1, -0.5, 0.01 * (i % 2), JSON("id": 1));
    if (i % 20 == 0)
      test_steps(scene, 1);
  }
  spray_at(scene, 2, 0.5, 0, JSON("id": 1));
  test_steps(scene, 30);
  assert_int_equal(cover_now(scene, 0.5f, 0), 255);
  scene_free(scene);
}

TEST(strokes_between_extreme_aims_fail_nothing_and_can_be_undone) {
  static const double places[] = {0, 1e-30, -1e-3, 1, -1, 2, 1e7, -1e7}, angles[] = {0.01, 30, 170};
  struct scene *scene = test_scene(WALL_SCENE, 16, JSON(, "effort": 100));
  uint64_t random = 2;
  for (int i = 0; i < 80; i++) {
    double n[5];
    for (int k = 0; k < 5; k++)
      n[k] = places[random_below(&random, COUNT_OF(places))];
    test_touch(scene, JSON({"type": "spray", "id": 1, "angle": %g, "stencil": "%s",
                     "ray": {"origin": [%g, %g, %g], "direction": [%g, %g, %d]}}),
                            angles[i % 3], i % 16 < 8 ? "" : "star", n[0], n[1], n[2], n[3], n[4],
                            i % 5 ? -1 : 1);
    test_steps(scene, 1);
  }
  assert_true(area_now(scene) > 0);
  test_touch(scene, UNDO);
  assert_int_equal(area_now(scene), 0);
  scene_free(scene);
}
