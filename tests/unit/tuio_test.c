#include "server/devices/tuio.h"
#include "tests/support/testing.h"

#include <stdio.h>

static struct error error;
static struct tuio tuio;
static int down, landings;
static double now, last_x, last_y;

static void on_touch(void *context, const struct tuio_tracker *tracker,
                     struct tuio_cursor *cursor) {
  (void)context, (void)tracker;
  down += !cursor->finger.down;
  landings += !cursor->finger.down;
  cursor->finger.down = true;
  last_x = cursor->x;
  last_y = cursor->y;
}

static void on_lift(void *context, struct tuio_cursor *cursor) {
  (void)context;
  cursor->finger.down = false;
  down--;
}

static void start(void) {
  memset(&tuio, 0, sizeof tuio);
  tuio.touch = on_touch;
  tuio.lift = on_lift;
  down = landings = 0;
}

// `set` is the arguments of one, or NULL.
static void frame(const char *profile, const char *alive, const char *set, int number) {
  char address[32], messages[3][128];
  snprintf(address, sizeof address, "/tuio/%s", profile);
  snprintf(messages[0], sizeof messages[0], "[\"alive\"%s%s]", *alive ? "," : "", alive);
  snprintf(messages[1], sizeof messages[1], "[\"set\",%s]", set ? set : "");
  snprintf(messages[2], sizeof messages[2], "[\"fseq\",%d]", number);
  for (int i = 0; i < 3; i += set ? 1 : 2) {
    cJSON *arguments = cJSON_Parse(messages[i]);
    assert_ok(tuio_take(&tuio, "host", address, arguments, now, &error));
    cJSON_Delete(arguments);
  }
}

static void wait_for(double seconds) {
  tuio_tend(&tuio, now += seconds);
}

TEST(blobs_and_raised_cursors_are_fingers_with_lists_of_their_own) {
  start();
  frame("2Dblb", "1", "1, 0.25,0.75, 3,0.1,0.1,0.01, 0,0,0,0,0", 9);
  assert_true(last_x == 0.25 && last_y == 0.75);
  frame("25Dcur", "2", "2, 0.5,0.125,0.9, 0,0,0,0", 3);
  assert_true(last_x == 0.5 && last_y == 0.125);
  frame("2Dcur", "", NULL, 10);
  frame("2Dobj", "3", "3, 7, 0.5,0.5, 0,0,0,0,0,0", 10);
  assert_int_equal(down, 2);
  frame("2Dblb", "", NULL, 10);
  assert_int_equal(down, 1);
}

TEST(a_cursors_outline_is_no_second_finger) {
  start();
  frame("2Dcur", "1", "1, 0.5,0.5", 1);
  frame("2Dblb", "1", "1, 0.5,0.5", 1);
  wait_for(0.1);
  frame("2Dcur", "", NULL, 2);
  wait_for(0.1);
  frame("2Dblb", "", NULL, 2);
  assert_int_equal(landings, 1);
  frame("2Dblb", "2", "2, 0.5,0.5", 3);
  frame("2Dcur", "2", "2, 0.5,0.5", 3);
  wait_for(0.1);
  assert_int_equal(down, 1);
}

TEST(a_finger_rests_for_a_minute_while_its_source_is_silent) {
  start();
  frame("2Dcur", "", NULL, -1);
  frame("2Dcur", "", NULL, -1);
  frame("2Dcur", "1", "1, 0.5,0.5", 1);
  wait_for(59);
  assert_int_equal(down, 1);
  wait_for(2);
  assert_int_equal(down, 0);
  frame("2Dcur", "1", "1, 0.6,0.5", 2);
  assert_int_equal(down, 1);
}

TEST(a_source_that_stops_repeating_its_list_is_gone) {
  start();
  frame("2Dcur", "1", "1, 0.5,0.5", 1);
  for (int second = 0; second < 100; second++) {
    wait_for(1);
    frame("2Dcur", "1", NULL, -1);
  }
  wait_for(2.5); // a repeat was lost
  assert_true(down == 1 && landings == 1);
  wait_for(1);
  assert_int_equal(down, 0);
}

TEST(a_source_that_numbers_its_repeats_is_gone_as_soon) {
  start();
  for (int number = 1; number <= 3; number++)
    frame("2Dblb", "1", "1, 0.5,0.5", number);
  wait_for(3.5);
  assert_true(down == 0 && landings == 1);
}

TEST(a_restarted_source_ends_its_old_fingers) {
  start();
  frame("2Dcur", "7,8", "7, 0.5,0.5", 50);
  frame("2Dcur", "", NULL, 49); // only late
  assert_int_equal(down, 1);
  wait_for(5);
  frame("2Dcur", "0", "0, 0.25,0.5", 20);
  assert_true(down == 1 && landings == 2);
  frame("2Dcur", "", NULL, -1);
  assert_int_equal(down, 0);
  frame("2Dcur", "0", "0, 0.25,0.5", 1);
  assert_int_equal(down, 1);
}
