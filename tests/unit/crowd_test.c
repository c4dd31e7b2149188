#include "protocol/support/random.h"
#include "server/live/director/crowd.h"
#include "tests/support/testing.h"

#define TICK (1.0 / 60)
enum { FIRST = FIRST_SENSOR_SOURCE, SECOND };

static struct crowd crowd;

static void see(uint32_t source, uint64_t id, double x, double z) {
  require(crowd_see(&crowd, source, &(struct sighting){id, {(float)x, 0, (float)z}, 1}),
          "no space");
}

static void wait_for(double seconds) {
  for (int i = 0; i < (int)lround(seconds / TICK); i++)
    crowd_advance(&crowd, TICK);
}

static int present(void) {
  int count = 0;
  for (int i = 0; i < crowd.people.count; i++)
    count += !crowd.people.items[i].gone;
  return count;
}

static bool submit(const char *text, uint32_t sender, struct error *error) {
  struct json_document document;
  struct event event;
  bool ok = json_parse(&document, NULL, text, strlen(text), error) &&
            event_parse(document.root, ROLE_OPERATOR, &event, error);
  event.sender = sender;
  ok = ok && crowd_take_event(&crowd, &event, error);
  json_free(&document);
  return ok;
}

TEST(a_steady_walk_is_followed_without_lag_at_any_rate) {
  static const int ticks_apart[] = {1, 2, 6};
  for (size_t k = 0; k < COUNT_OF(ticks_apart); k++) {
    crowd = (struct crowd){0};
    for (int tick = 0; tick < 180; tick++) {
      if (tick % ticks_apart[k] == 0)
        see(FIRST, 1, 1.2 * tick * TICK, -0.5 * tick * TICK);
      crowd_advance(&crowd, TICK);
      const struct person *person = crowd.people.items;
      if (tick < 90)
        continue;
      assert_near(person->position[0], 1.2 * (tick + 1) * TICK, 0.005);
      assert_near(person->velocity[0], 1.2, 0.01);
      assert_near(person->velocity[2], -0.5, 0.01);
    }
  }
}

TEST(noise_is_smoothed) {
  crowd = (struct crowd){0};
  uint64_t random = 1;
  double raw = 0, smooth = 0;
  for (int tick = 0; tick < 2000; tick++) {
    double noise = random_between(&random, -0.05, 0.05);
    see(FIRST, 1, noise, 0);
    crowd_advance(&crowd, TICK);
    raw += noise * noise;
    smooth += pow(crowd.people.items->position[0], 2);
  }
  assert_between(sqrt(smooth / raw), 0, 0.7);
}

TEST(one_who_is_no_longer_reported_rests_where_last_seen_and_is_at_last_forgotten) {
  crowd = (struct crowd){0};
  for (int tick = 0; tick <= 60; tick++, crowd_advance(&crowd, TICK))
    see(FIRST, 1, tick * TICK, 0);
  wait_for(1);
  assert_near(crowd.people.items->position[0], 1, 1e-3);
  assert_near(crowd.people.items->velocity[0], 0, 1e-3);
  wait_for(58);
  assert_int_equal(present(), 1);
  wait_for(2);
  assert_int_equal(crowd.people.count, 0);
}

TEST(a_jump_gives_no_speed) {
  crowd = (struct crowd){0};
  see(FIRST, 1, 0, 0);
  wait_for(TICK);
  see(FIRST, 1, 3, 0);
  for (int tick = 0; tick < 30; tick++) {
    crowd_advance(&crowd, TICK);
    assert_between(crowd.people.items->position[0], 0, 3.0001);
    assert_near(crowd.people.items->velocity[0], 0, 1e-6);
  }
}

TEST(a_walker_keeps_one_id_from_sensor_to_sensor) {
  crowd = (struct crowd){0};
  uint32_t id = 0;
  for (int tick = 0; tick < 240; tick++) {
    float x = -2 + tick * (float)TICK;
    crowd_see_all(&crowd, FIRST, &(struct sighting){7, {x, 0, 0.1f}, 1}, x < 0.5);
    crowd_see_all(&crowd, SECOND, &(struct sighting){7, {x, 0, -0.1f}, 1}, x > -0.5);
    crowd_advance(&crowd, TICK);
    assert_int_equal(crowd.people.count, 1);
    id = id ? id : crowd.people.items->id;
    assert_int_equal(crowd.people.items->id, id);
    if (fabsf(x) < 0.1f)
      assert_near(crowd.people.items->position[2], 0, 0.01);
  }
}

TEST(two_whom_one_sensor_tells_apart_stay_two) {
  crowd = (struct crowd){0};
  see(FIRST, 1, 0, 0);
  see(FIRST, 2, 0.25, 0);
  see(SECOND, 1, 0.25, 0);
  see(SECOND, 2, 0, 0);
  wait_for(2);
  assert_int_equal(present(), 2);
  assert_near(crowd.people.items[1].position[0], 0.25, 1e-4);
}

TEST(tracks_that_part_become_two_people_and_one_again_when_they_meet) {
  crowd = (struct crowd){0};
  for (int tick = 0; tick <= 240; tick++, crowd_advance(&crowd, TICK)) {
    see(FIRST, 1, 0, 0);
    see(SECOND, 1, 2 - abs(tick - 120) * TICK, 0);
    if (tick == 120)
      assert_int_equal(present(), 2);
  }
  uint32_t first = crowd.people.items->id;
  wait_for(1);
  assert_int_equal(crowd.people.count, 1);
  assert_int_equal(crowd.people.items->id, first);
}

TEST(events_keep_their_ids_and_end_with_their_sender) {
  crowd = (struct crowd){0};
  struct error error;
  assert_ok(submit("{\"type\": \"person\", \"id\": 7, \"position\": [1, 0, 2]}", 5, &error));
  assert_ok(
      submit("{\"type\": \"person\", \"id\": \"ann\", \"position\": [1, 1.7, 2.1]}", 6, &error));
  assert_refused(submit("{\"type\": \"person\", \"id\": 8}", 6, &error), ERROR_MISSING_FIELD,
                 "position");
  wait_for(1);
  cJSON *list = crowd_describe(&crowd);
  struct bytes text = {0};
  json_print(list, &text);
  assert_string_equal(text.data, "[{\"id\":7,\"position\":[1,0,2],\"velocity\":[0,0,0]},"
                                 "{\"id\":\"ann\",\"position\":[1,1.7,2.1],\"velocity\":[0,0,0]}]");
  bytes_free(&text);
  cJSON_Delete(list);
  assert_ok(submit("{\"type\": \"person\", \"id\": 7, \"gone\": true}", 6, &error));
  assert_ok(submit("{\"type\": \"person\", \"id\": 7, \"position\": [0, 0, 0]}", 5, &error));
  assert_int_equal(crowd.people.items[1].id, 7);
  crowd_leave(&crowd, 6);
  assert_int_equal(crowd_find(&crowd, NULL)->id, 7);
  assert_int_equal(present(), 1);
}

TEST(whatever_the_sources_do_each_person_has_an_id_of_their_own_and_all_leave) {
  crowd = (struct crowd){0};
  uint64_t random = 2;
  int most = 0;
  for (int round = 0; round < 6000; round++) {
    uint32_t source = FIRST + random_below(&random, 3);
    struct sighting sighting = {
        random_below(&random, 150),
        {(float)random_between(&random, -6, 6), 0, (float)random_between(&random, -6, 6)},
        1};
    if (random_below(&random, 5))
      crowd_see(&crowd, source, &sighting);
    else
      crowd_lose(&crowd, source, sighting.id);
    if (round % 10)
      continue;
    crowd_advance(&crowd, TICK);
    most = LARGER(most, crowd.people.count);
    for (int i = 1; i < crowd.people.count; i++)
      require(crowd.people.items[i].id > crowd.people.items[i - 1].id, "ids are out of order");
  }
  assert_int_equal(most, PERSON_LIMIT);
  for (uint32_t source = FIRST; source < FIRST + 3; source++)
    crowd_see_all(&crowd, source, NULL, 0);
  wait_for(0.6);
  assert_int_equal(crowd.people.count + crowd.track_count, 0);
}
