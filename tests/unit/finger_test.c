// tests/client/strokes.test.mjs expects the same of the pages' fingers.
#include "server/live/director/finger.h"
#include "tests/support/testing.h"

static struct event event;

// Two metres from the eye, turned about the vertical.
static bool move(struct finger *finger, const char *tool, float radians, double now) {
  return finger_move(finger, tool_find(tool), (vec3){0}, (vec3){sinf(radians), 0, -cosf(radians)},
                     2, now, &event);
}

TEST(a_ripple_is_followed_by_lighter_ones_as_the_finger_moves) {
  struct finger finger = {.id = 1};
  assert_true(move(&finger, "ripple", 0, 0));
  assert_true(event.type == EVENT_IMPULSE && !event.pressure.given && !event.color.given);
  assert_false(move(&finger, "ripple", 0.011f, 1));
  assert_true(move(&finger, "ripple", 0.013f, 2));
  assert_near(event.pressure.value, 0.4, 0);
}

TEST(stirring_has_the_fingers_speed_and_a_colour_that_wanders) {
  struct finger finger = {.id = 1};
  assert_true(move(&finger, "stir", 0, 0));
  assert_near(glm_vec3_norm(event.velocity.value), 0, 0);
  struct event first = event;
  assert_true(move(&finger, "stir", 0.01f, 0.1));
  assert_int_equal(event.type, EVENT_DRAG);
  assert_near(event.velocity.value[0], 0.2, 1e-4);
  assert_true(move(&finger, "stir", 0.01f, 6));
  assert_true(glm_vec3_distance(first.color.value, event.color.value) > 0.5f);
}

TEST(a_held_finger_keeps_pressing_and_spraying) {
  struct finger finger = {.id = 1};
  assert_true(move(&finger, "press", 0, 0) && move(&finger, "press", 0, 1));
  assert_int_equal(event.type, EVENT_PRESS);
  assert_true(move(&finger, "spray", 0, 2));
  struct event first = event;
  assert_true(move(&finger, "spray", 0, 8) && event.type == EVENT_SPRAY && event.color.given);
  assert_near(event.angle.value, 7, 0);
  assert_near(glm_vec3_distance(first.color.value, event.color.value), 0, 0);
}

TEST(a_scene_with_no_tool_gets_ripples) {
  assert_int_equal(finger_tool(NULL)->event, EVENT_IMPULSE);
}
