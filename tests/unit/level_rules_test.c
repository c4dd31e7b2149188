// The rules of `--quality auto`, over days of a made-up machine's life, and the file that they
// keep.
#include "server/live/level_rules.h"
#include "tests/support/testing.h"

#include <unistd.h>

#define HOUR 3600.0
#define DAY (24 * HOUR)

struct machine {
  double trial_loads[QUALITY_COUNT], real_loads[QUALITY_COUNT];
  double busy_until; // before that, everything takes twenty times as long
  double quiet_from; // before that, people play all the time

  double now;
  struct running_level running;
  struct level_watch watch;
  struct measurement known;
  int changes, trials;
};

static void go_to(struct machine *machine, enum quality level) {
  machine->changes += level != machine->running.level;
  machine->running = (struct running_level){.level = level,
                                            .target = level,
                                            .below = level - (level > QUALITY_LOW),
                                            .above = level + (level < QUALITY_ULTRA)};
  machine->watch = (struct level_watch){0};
}

static void live_until(struct machine *machine, double end) {
  const struct level_rules rules = level_rules_for(false);
  struct measurement *known = &machine->known;
  if (machine->now == 0) {
    go_to(machine, QUALITY_MEDIUM);
    machine->changes = 0;
  }
  while (machine->now++ < end) {
    double slowing = machine->now < machine->busy_until ? 20 : 1;
    double load = slowing * machine->real_loads[machine->running.level];
    machine->running.quiet_seconds = machine->now - machine->quiet_from;
    level_watch_add(&machine->watch, &rules, 1, fmin(load, 1), fmin(1 / load, 1));
    enum level_action action = level_decide(&rules, &machine->watch, &machine->running,
                                            known->key ? known : NULL, machine->now);
    if (action == LEVEL_NOTE)
      *known = (struct measurement){1, .level = machine->running.level};
    if (action == LEVEL_TRY) {
      machine->trials++;
      while (known->level < QUALITY_ULTRA &&
             slowing * machine->trial_loads[known->level + 1] <= rules.usable_load)
        known->level++;
      if (known->level < QUALITY_ULTRA)
        level_note_setback(known, machine->now);
    }
    if (action == LEVEL_LOWER) {
      known->level = machine->running.below;
      level_note_setback(known, machine->now);
    }
    if (action == LEVEL_LOWER || action == LEVEL_CHANGE)
      go_to(machine, known->level);
  }
}

#define HOLDS_HIGH \
  { 0.03, 0.1, 0.4, 1.6 }

TEST(it_settles_on_the_largest_level_that_holds_and_seldom_tries_again) {
  struct machine machine = {HOLDS_HIGH, HOLDS_HIGH, .quiet_from = -INFINITY};
  live_until(&machine, 10);
  assert_int_equal(machine.running.level, QUALITY_HIGH);
  live_until(&machine, 7 * DAY);
  assert_int_equal(machine.changes, 1);
  assert_between(machine.trials, 7, 12);
}

TEST(it_does_not_restart_a_scene_that_people_play_with) {
  struct machine machine = {HOLDS_HIGH, HOLDS_HIGH, .quiet_from = HOUR};
  live_until(&machine, HOUR + 50);
  assert_int_equal(machine.changes, 0);
  live_until(&machine, HOUR + 70);
  assert_int_equal(machine.running.level, QUALITY_HIGH);
}

TEST(a_machine_that_was_busy_comes_back_up) {
  struct machine machine = {HOLDS_HIGH, HOLDS_HIGH, .busy_until = 120};
  live_until(&machine, 120);
  assert_int_equal(machine.running.level, QUALITY_LOW);
  live_until(&machine, 900);
  assert_int_equal(machine.running.level, QUALITY_HIGH);
}

TEST(a_short_stall_changes_nothing) {
  struct machine machine = {HOLDS_HIGH, HOLDS_HIGH};
  live_until(&machine, 100);
  for (int stall = 0; stall < 50; stall++) {
    machine.busy_until = machine.now + 8;
    live_until(&machine, machine.now + 30);
  }
  assert_int_equal(machine.changes, 1);
}

TEST(a_level_that_passes_its_trial_and_fails_in_use_does_not_flap) {
  struct machine machine = {{0.03, 0.1, 0.3, 0.7}, HOLDS_HIGH};
  live_until(&machine, DAY);
  assert_between(machine.changes, 2, 10);
  machine.changes = 0;
  live_until(&machine, 8 * DAY);
  assert_between(machine.changes, 0, 2 * 7);
}

TEST(a_clock_that_is_set_back_does_not_put_off_the_next_trial) {
  struct machine machine = {
      HOLDS_HIGH, HOLDS_HIGH,
      .known = {1, .level = QUALITY_MEDIUM, .setbacks = 9, .setback_at = 2e9}};
  live_until(&machine, 100);
  assert_int_equal(machine.running.level, QUALITY_HIGH);
}

static void open_with(struct measurements *measurements, const void *text, size_t size) {
  struct path path = scratch_file("quality.json", text, size);
  *strrchr(path.text, '/') = 0;
  measurements_open(measurements, path.text);
}

TEST(the_first_version_of_the_file_opens_and_is_added_to) {
  struct error error;
  struct bytes fixture = {0};
  assert_ok(
      file_read(source_path("tests/fixtures/state/quality-v1.json").text, 10000, &fixture, &error));
  struct measurements first, second;
  open_with(&first, fixture.data, fixture.size);
  open_with(&second, fixture.data, fixture.size);
  measurements_put(&first, (struct measurement){7, "water", QUALITY_LOW});
  measurements_put(&second, (struct measurement){0xfedcba9876543210, "ink", QUALITY_HIGH});
  assert_int_equal(second.count, 3);
  assert_non_null(measurements_find(&second, 7));
  assert_int_equal(measurements_find(&second, 0xfedcba9876543210)->level, QUALITY_HIGH);
  const struct measurement *flock = measurements_find(&second, 0x0123456789abcdef);
  assert_true(flock->level == QUALITY_HIGH && flock->setbacks == 2 && flock->load == 0.42 &&
              flock->setback_at == 1790000000);
  measurements_free(&first);
  measurements_free(&second);
  bytes_free(&fixture);
}

TEST(a_damaged_or_newer_file_is_set_aside) {
  static const char *const texts[] = {
      "{\"version\": 1, \"measurements\": [", "{\"version\": 2, \"measurements\": []}",
      "{\"version\": 1, \"measurements\": 3}",
      "{\"version\": 1, \"measurements\": [{\"key\": \"0123456789abcdef\", \"level\": 9}]}"};
  for (size_t i = 0; i < COUNT_OF(texts); i++) {
    struct measurements measurements;
    open_with(&measurements, texts[i], strlen(texts[i]));
    assert_int_equal(measurements.count, 0);
    assert_true(access(measurements.path, F_OK));
    measurements_free(&measurements);
  }
}
