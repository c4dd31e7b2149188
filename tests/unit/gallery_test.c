#include "server/live/saved_sketches.h"
#include "tests/support/testing.h"

#include <unistd.h>

static bool send(struct gallery *gallery, enum role role, uint32_t sender, double now,
                 struct error *error) {
  cJSON *outline = cJSON_Parse("[[0, 0], [1, 0], [0.1, 0.7]]");
  struct event event = {EVENT_SKETCH, sender, .role = role, .outline = outline};
  bool ok = gallery_submit(gallery, &event, now, 0, error);
  cJSON_Delete(outline);
  return ok;
}

static void add(struct gallery *gallery, int count) {
  struct error error;
  while (count--)
    assert_ok(send(gallery, ROLE_OPERATOR, 0, 0, &error));
}

// Deletes the JSON.
static void assert_prints(cJSON *json, const char *expected) {
  char *text = cJSON_PrintUnformatted(json);
  for (char *quote; (quote = strchr(text, '"'));)
    *quote = '\'';
  assert_string_equal(text, expected);
  free(text);
  cJSON_Delete(json);
}

TEST(the_oldest_on_show_leave_and_those_that_wait_stay_off_the_roll) {
  struct gallery gallery;
  struct sketch_roll roll;
  struct error error;
  gallery_init(&gallery);
  gallery_set_rules(&gallery, true, 3);
  add(&gallery, 2);
  gallery_set_rules(&gallery, false, 3);
  add(&gallery, 4);
  assert_ok(gallery_approve(&gallery, 1, 10, &error));
  assert_prints(gallery_describe(&gallery),
                "{'approval':false,'limit':3,'shown':[5,6,1],'waiting':[2]}");
  gallery_call_roll(&gallery, 9, &roll);
  assert_true(roll.count == 3 && roll.entries[2].id == 1 && roll.entries[2].is_new);
  assert_true(!roll.entries[1].is_new && roll.retired[0] == 3 && roll.retired[1] == 4);
  assert_ok(gallery_remove(&gallery, 6, &error));
  assert_refused(gallery_remove(&gallery, 6, &error), ERROR_UNKNOWN_NAME, "no sketch 6");
  assert_refused(gallery_approve(&gallery, 2.5, 0, &error), ERROR_UNKNOWN_NAME, "no sketch 2.5");
  gallery_clear(&gallery);
}

TEST(a_guest_the_crowd_and_the_queue_each_have_a_limit) {
  struct gallery gallery;
  struct error error;
  gallery_init(&gallery);
  for (int i = 0; i < 5; i++)
    assert_ok(send(&gallery, ROLE_GUEST, 1, 100, &error));
  assert_refused(send(&gallery, ROLE_GUEST, 1, 101, &error), ERROR_BUSY, "too fast");
  assert_ok(send(&gallery, ROLE_GUEST, 2, 101, &error));
  assert_ok(send(&gallery, ROLE_GUEST, 1, 103, &error));
  int accepted = 0;
  for (uint32_t sender = 10; sender < 300; sender++)
    accepted += send(&gallery, ROLE_GUEST, sender, 200, &error);
  assert_int_equal(accepted, 60);
  gallery_set_rules(&gallery, true, SKETCH_LIMIT);
  add(&gallery, GALLERY_WAITING_LIMIT);
  assert_refused(send(&gallery, ROLE_GUEST, 1, 900, &error), ERROR_BUSY, "waiting");
  gallery_set_rules(&gallery, false, SKETCH_LIMIT);
  add(&gallery, SKETCH_LIMIT);
  assert_int_equal(gallery.count, SKETCH_LIMIT + GALLERY_WAITING_LIMIT);
  gallery_clear(&gallery);
}

TEST(version_1_opens_and_is_saved_as_it_was) {
  struct gallery gallery, saved, again;
  struct error error;
  struct path folder = scratch_path("kept");
  saved_sketches_load(source_path("tests/fixtures").text, &gallery);
  gallery_init(&saved);
  assert_ok(saved_sketches_update(folder.text, &saved, &gallery, &error));
  saved_sketches_load(folder.text, &again);
  assert_prints(gallery_describe(&again),
                "{'approval':true,'limit':40,'shown':[5,3],'waiting':[7]}");
  assert_prints(sketch_to_json(gallery_find(&again, 3)->sketch),
                "{'outline':[[0,0],[100,20],[10,60]],'color':'#ff8a24','facing':'left','strokes':"
                "[{'points':[[10,10],[40,30.5]],'color':'#3572ff','width':14}]}");
  gallery_clear(&again);

  add(&gallery, 1);
  assert_ok(gallery_approve(&gallery, 7, 0, &error) && gallery_remove(&gallery, 5, &error));
  assert_ok(saved_sketches_update(folder.text, &saved, &gallery, &error));
  saved_sketches_load(folder.text, &again);
  assert_prints(gallery_describe(&again),
                "{'approval':true,'limit':40,'shown':[3,7],'waiting':[10]}");
  gallery_clear(&again);
  gallery_clear(&saved);
  gallery_clear(&gallery);
}

TEST(a_damaged_file_costs_only_itself_and_damaged_rules_require_approval) {
  struct gallery gallery, saved;
  struct error error;
  struct path folder = scratch_path("damaged");
  gallery_init(&gallery);
  gallery_init(&saved);
  add(&gallery, 4);
  assert_ok(saved_sketches_update(folder.text, &saved, &gallery, &error));
  gallery_clear(&gallery);
  gallery_clear(&saved);
  static const char *const files[][2] = {{"damaged/sketches/1.json", "{\"outl"},
                                         {"damaged/sketches/2.json", "{\"version\": 1}"},
                                         {"damaged/sketches/4.json", "{\"version\": 2}"},
                                         {"damaged/sketches/rules.json", "?"}};
  for (size_t i = 0; i < COUNT_OF(files); i++)
    scratch_file(files[i][0], files[i][1], strlen(files[i][1]));
  saved_sketches_load(folder.text, &gallery);
  assert_prints(gallery_describe(&gallery),
                "{'approval':true,'limit':200,'shown':[3],'waiting':[]}");
  assert_int_equal(gallery.last_id, 4);
  assert_int_equal(access(scratch_path("damaged/sketches/2.json.unreadable-1").text, F_OK), 0);
  gallery_clear(&gallery);
}
