#include "server/live/director/touch_queue.h"
#include "tests/support/testing.h"

static struct error error;

static bool add(struct touch_queue *queue, enum event_type type, uint32_t sender, uint64_t id,
                float x) {
  return touch_queue_add(
      queue, &(struct event){type, sender, id, .point = {true, {x}}, .role = ROLE_GUEST}, &error);
}

TEST(a_fingers_moves_keep_their_start_and_their_end) {
  struct touch_queue queue = {0};
  for (int x = 0; x < 100; x++)
    assert_ok(add(&queue, EVENT_DRAG, 1, 7, (float)x) && add(&queue, EVENT_PRESS, 2, 7, (float)x));
  assert_int_equal(queue.count, 3);
  assert_near(queue.items[0].point.value[0], 0, 0);
  assert_near(queue.items[1].point.value[0], 99, 0);
  assert_near(queue.items[2].point.value[0], 99, 0);
  free(queue.items);
}

TEST(a_guest_has_its_share_and_can_always_let_go) {
  struct touch_queue queue = {0};
  assert_ok(add(&queue, EVENT_RELEASE, 1, 0, 0));
  for (uint64_t id = 1; id <= GUEST_SHARE; id++)
    assert_ok(add(&queue, EVENT_PRESS, 1, id, 0));
  assert_refused(add(&queue, EVENT_IMPULSE, 1, 0, 0), ERROR_BUSY, "in one tick");
  assert_ok(add(&queue, EVENT_IMPULSE, 2, 0, 0) && add(&queue, EVENT_RELEASE, 1, 0, 0) &&
            add(&queue, EVENT_RELEASE, 1, 0, 0));
  assert_int_equal(queue.count, GUEST_SHARE + 3);
  assert_int_equal(queue.items[queue.count - 1].type, EVENT_RELEASE);
  free(queue.items);
}
