#include "server/live/director/levels.h"
#include "server/show/fingerprint.h"
#include "server/show/scene_flags.h"
#include "tests/support/scenes.h"

#include <stdio.h>

#define LADDER \
  JSON("quality" : {                                                                    \
    "low" : {"ball.segments" : 10}, "high" : {"ball.segments" : "10 * width", "waves.speed" : 2}, \
    "ultra" : {"ball.segments" : 80}                                                    \
  })

static bool try_show(struct show *show, const char *keys, bool software, struct error *error) {
  char text[1000];
  snprintf(
      text, sizeof text,
      "{\"scenes\": {\"pond\": {\"objects\": {\"ball\": {\"shape\": \"sphere\", \"segments\": 20}},"
      "\"simulations\": {\"waves\": {\"type\": \"wave\", \"on\": \"ball\", \"speed\": 1}},\n%s}}}",
      keys);
  struct json_document document;
  bool ok = json_parse(&document, "show.json", text, strlen(text), error) &&
            show_read(show, &document, software, error);
  json_free(&document);
  return ok;
}

static struct show make_show(const char *keys, bool software) {
  struct error error;
  struct show show;
  assert_ok(try_show(&show, keys, software, &error));
  return show;
}

static double value_of(const struct scene_spec *spec, const char *path) {
  struct error error;
  struct param_place place;
  assert_ok(scene_spec_find(spec, path, &place, &error));
  cJSON *json = param_to_json(place.param, scene_spec_values(spec, place.group));
  double value = json->valuedouble;
  cJSON_Delete(json);
  return value;
}

static void check_levels(const char *keys, bool software, const char *path,
                         const double expected[QUALITY_COUNT]) {
  struct show show = make_show(keys, software);
  assert_near(value_of(&show.scenes->spec, path), expected[!software], 0);
  for (int level = QUALITY_COUNT - 1; level >= 0; level--) {
    show_scene_set_quality(show.scenes, level);
    assert_near(value_of(&show.scenes->spec, path), expected[level], 0);
  }
  show_free(&show);
}

TEST(each_level_builds_on_its_neighbour) {
  check_levels(LADDER, false, "ball.segments", (double[]){10, 20, 40, 80});
  check_levels(LADDER, true, "waves.speed", (double[]){1, 1, 2, 2});
  check_levels(JSON("quality" : {"medium" : {"waves.speed" : 3}}), false, "waves.speed",
                    (double[]){3, 3, 3, 3});
}

TEST(software_values_keep_their_meaning) {
  const char *alone = JSON("software" : {"ball.segments" : 6}),
                           *both = LADDER "," JSON("software" : {"ball.segments" : 6});
  check_levels(alone, true, "ball.segments", (double[]){6, 20, 20, 20});
  check_levels(alone, false, "ball.segments", (double[]){6, 20, 20, 20});
  check_levels(both, true, "ball.segments", (double[]){6, 20, 40, 80});
  check_levels(both, false, "ball.segments", (double[]){10, 20, 40, 80});
  struct show show = make_show(alone, true);
  assert_false(show.scenes->ladder.automatic);
  show_free(&show);
}

TEST(a_fault_in_any_level_is_refused_with_its_place) {
  static const char *const cases[][2] = {
      {JSON("quality" : "high"), "expected an object"},
       {JSON("quality" : {"utlra" : {}}), "ultra"},
        {JSON("quality" : {"high" : 3}), "expected an object"},
         {JSON("quality" : {"ultra" : {"ball.segmnts" : 9}}), "segments"},
          {JSON("quality" : {"ultra" : {"ball.segments" : 1e9}}), "2000"},
           {JSON("quality" : {"high" : {"ball.model" : "absent.obj"}}), "absent.obj"},
          };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct error error;
    struct show show;
    require(!try_show(&show, cases[i][0], true, &error), "%s was accepted", cases[i][0]);
    require(strstr(error.message, "show.json:2") && strstr(error.message, cases[i][1]), "%s",
            error.message);
  }
}

static void choose_ultra(void *context, uint64_t fingerprint, enum quality *level) {
  (void)context, (void)fingerprint;
  *level = QUALITY_ULTRA;
}

// Gives the value of `path` in the load that was waiting.
static double load_next(struct director *director, const char *path) {
  struct load_order order;
  assert_true(director_take_order(director, &order) && director_order_started(director, &order));
  double value = value_of(&order.spec, path);
  scene_spec_free(&order.spec);
  return value;
}

static void submit(struct director *director, const char *json) {
  struct error error;
  struct json_document document;
  struct event event;
  assert_ok(json_parse(&document, NULL, json, strlen(json), &error) &&
            event_parse(document.root, ROLE_OPERATOR, &event, &error) &&
            director_submit(director, &event, &error));
  json_free(&document);
}

TEST(what_the_operator_sets_stays_at_every_level_and_a_size_ends_the_choosing) {
  struct show show = make_show(LADDER, false);
  struct director *director = director_create(&show, 60);
  struct running_level running;
  assert_near(load_next(director, "ball.segments"), 20, 0);
  submit(director, JSON({"type" : "set", "path" : "waves.speed", "value" : 1}));
  director_choose_levels(director, choose_ultra, NULL);
  assert_true(director_running_level(director, &running));
  assert_true(director_change_level(director, running.epoch, 0));
  assert_near(load_next(director, "waves.speed"), 1, 0);

  submit(director, JSON({"type" : "save_preset", "name" : "calm"}));
  cJSON *settings = director_settings(director, false);
  const cJSON *values = json_get(json_get(json_get(settings, "presets"), "calm"), "values");
  assert_true(json_get(values, "waves.speed") && !json_get(values, "ball.segments"));
  cJSON_Delete(settings);

  submit(director, JSON({"type" : "set", "path" : "ball.segments", "value" : 33}));
  assert_near(load_next(director, "ball.segments"), 33, 0);
  assert_false(director_running_level(director, &running));
  director_free(director);
}

TEST(an_edit_keeps_the_level_and_running_out_of_memory_lowers_it) {
  struct show show = make_show(LADDER, false);
  struct director *director = director_create(&show, 60);
  director_choose_levels(director, choose_ultra, NULL);
  assert_near(load_next(director, "ball.segments"), 80, 0);
  show = make_show(LADDER "," JSON("look" : {"sky" : "#102030"}), false);
  director_replace_show(director, &show, NULL, false);
  struct running_level running;
  assert_true(director_running_level(director, &running));
  assert_true(running.level == QUALITY_ULTRA && running.epoch == 1 && !running.fell_short);

  director_reload(director, true);
  assert_near(load_next(director, "ball.segments"), 40, 0);
  assert_true(director_running_level(director, &running) && running.fell_short);
  director_free(director);
}

static struct show embedded_show_in(const char *room, const struct scene_flags *flags) {
  struct error error;
  struct show show;
  char file[64];
  snprintf(file, sizeof file, "docs/examples/rooms/%s.json", room ? room : "");
  assert_ok(show_load(&show, NULL, room ? source_path(file).text : NULL, false, &error) &&
            scene_flags_apply(flags, &show, &error));
  fingerprints_finish(&show);
  return show;
}

static uint64_t first_fingerprint(struct show show) {
  uint64_t fingerprint = show.scenes->fingerprint;
  show_free(&show);
  return fingerprint;
}

TEST(a_fingerprint_follows_the_text_the_room_the_flags_and_the_files) {
  const char *setting = "ripples.speed=3";
  struct path model = scratch_file("model.obj", "v", 1);
  const struct scene_flags none = {0}, set = {.settings = {&setting, 1}},
                           replaced = {.model = model.text};
  uint64_t plain = first_fingerprint(embedded_show_in(NULL, &none));
  assert_true(plain == first_fingerprint(embedded_show_in(NULL, &none)));
  assert_true(plain != first_fingerprint(embedded_show_in("hall", &none)));
  assert_true(plain != first_fingerprint(embedded_show_in(NULL, &set)));
  uint64_t small = first_fingerprint(embedded_show_in(NULL, &replaced));
  scratch_file("model.obj", "v 0 0 0", 7);
  assert_true(small != plain && small != first_fingerprint(embedded_show_in(NULL, &replaced)));
  plain = first_fingerprint(make_show(LADDER, false));
  assert_true(plain == first_fingerprint(make_show("/* why */ " LADDER, false)));
  assert_true(plain != first_fingerprint(make_show(LADDER ",\"title\": \"Pond\"", false)));
}

TEST(the_embedded_scenes_grow_with_every_level_in_every_room) {
  static const char *const sizes[][2] = {
      {"ripples", "pool.rings"},     {"spray", "spray.effort"},
      {"mirror", "pool.rings"},      {"flock", "school.count"},
      {"ink", "ink.dye_resolution"}, {"water", "water.count"},
      {"snowfall", "snow.flakes"},   {"metaballs", "metaballs.resolution"},
      {"meadow", "grass.count"},     {"mountain", "land.resolution"},
      {"coral", "coral.resolution"}, {"aquarium", "school.count"}};
  for (const char *const *room = test_rooms;; room++) {
    struct show show = embedded_show_in(*room, &(struct scene_flags){0});
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
      struct error error;
      int index;
      assert_ok(show_find_scene(&show, sizes[i][0], &index, &error));
      double size = 0;
      for (int level = 0; level < QUALITY_COUNT; level++) {
        show_scene_set_quality(&show.scenes[index], level);
        double next = value_of(&show.scenes[index].spec, sizes[i][1]);
        require(next > size, "%s does not grow at %s in %s", sizes[i][1], quality_names[level],
                *room ? *room : "the default room");
        size = next;
      }
      if (!strcmp(sizes[i][0], "flock"))
        assert_near(size, 250000, 0);
      if ((!strcmp(sizes[i][0], "ink") || !strcmp(sizes[i][0], "coral")) && !*room)
        assert_near(size, 4 * 1920, 0);
    }
    show_free(&show);
    if (!*room)
      break;
  }
}
