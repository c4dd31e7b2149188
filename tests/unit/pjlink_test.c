#include "server/power/wishes.h"
#include "tests/support/testing.h"

static bool answer(struct pjlink_status *status, const char *line) {
  for (int i = 0; i < PJLINK_QUERY_COUNT; i++) {
    const char *value = pjlink_answer_value(line, pjlink_queries[i].command);
    if (value)
      return pjlink_queries[i].read(status, value);
  }
  return false;
}

TEST(answers_are_read_and_what_is_not_known_just_now_is_kept) {
  struct pjlink_status status = {0};
  assert_true(answer(&status, "%1powr=2") && status.power == POWER_COOLING);
  assert_true(answer(&status, "%1AVMT=21") && status.shutter == SHUTTER_OPEN);
  assert_true(answer(&status, "%1AVMT=11") && status.shutter == SHUTTER_CLOSED);
  assert_true(answer(&status, "%1LAMP=00120 1 99999 0") && answer(&status, "%1LAMP=ERR3"));
  assert_true(status.lamp_count == 2 && status.lamp_hours[0] == 120 &&
              status.lamp_hours[1] == 99999);
  assert_true(answer(&status, "%1POWR=ERR4") && answer(&status, "%1ERST=100000"));
  assert_true(status.parts[0] == HEALTH_WARNING && status.parts[5] == HEALTH_ERROR);
  static const char *const bad[] = {"",
                                    "%",
                                    "%1POWR",
                                    "%1POWR=",
                                    "%1POWR=4",
                                    "%1AVMT=3",
                                    "%1ERST=00000",
                                    "%1LAMP=5",
                                    "%1LAMP=5 ",
                                    "%1LAMP=99999999999 1",
                                    "%1LAMP=1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1"};
  for (size_t i = 0; i < COUNT_OF(bad); i++)
    require(!answer(&status, bad[i]), "%s was taken", bad[i]);
  assert_int_equal(status.lamp_count, 2);
}

TEST(a_projector_that_is_slow_to_show_a_command_is_not_hurried_and_still_ends_right) {
  struct wishes wishes = {WISH_ON};
  assert_int_equal(wishes_power_command(&wishes, POWER_COOLING, 100), WISH_NONE);
  assert_int_equal(wishes_power_command(&wishes, POWER_OFF, 101), WISH_ON);
  wishes_note_answer(&wishes, WISH_ON, true, POWER_OFF, 101);
  assert_int_equal(wishes_power_command(&wishes, POWER_OFF, 102), WISH_NONE);
  wishes.power = WISH_OFF; // which it seems to be
  assert_int_equal(wishes_power_command(&wishes, POWER_OFF, 103), WISH_NONE);
  assert_int_equal(wishes_power_command(&wishes, POWER_WARMING, 104), WISH_NONE);
  assert_int_equal(wishes_power_command(&wishes, POWER_ON, 130), WISH_OFF);
  wishes_note_answer(&wishes, WISH_OFF, true, POWER_ON, 130);
  assert_int_equal(wishes_power_command(&wishes, POWER_ON, 150), WISH_OFF); // it did nothing
}

TEST(only_a_wish_that_insists_overrules_the_remote_control) {
  for (int insists = 0; insists < 2; insists++) {
    struct wishes wishes = {WISH_ON, .insists = insists};
    assert_int_equal(wishes_power_command(&wishes, POWER_ON, 100), WISH_NONE);
    assert_int_equal(wishes_power_command(&wishes, POWER_OFF, 105), insists ? WISH_ON : WISH_NONE);
  }
}

TEST(a_wish_for_the_shutter_waits_for_warming_but_not_for_another_day) {
  struct wishes wishes = {.shutter = WISH_ON};
  assert_int_equal(wishes_shutter_command(&wishes, &(struct pjlink_status){LINK_OK, POWER_WARMING}),
                   WISH_NONE);
  assert_int_equal(wishes_shutter_command(&wishes, &(struct pjlink_status){LINK_OK, POWER_ON}),
                   WISH_ON);
  assert_int_equal(wishes_shutter_command(&wishes, &(struct pjlink_status){LINK_OK, POWER_OFF}),
                   WISH_NONE);
  assert_int_equal(wishes_shutter_command(&wishes, &(struct pjlink_status){LINK_OK, POWER_ON}),
                   WISH_NONE);
}
