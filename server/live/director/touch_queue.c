#include "server/live/director/touch_queue.h"

#include "protocol/support/memory.h"
#include "protocol/support/thread.h"

// A press is only where the finger is now. The others leave a trail, whose start must stay.
static size_t moves_kept(enum event_type type) {
  return type == EVENT_PRESS ? 1 : 2;
}

bool touch_queue_add(struct touch_queue *queue, const struct event *event, struct error *error) {
  assert(event_is_touch(event) && !event->value);
  bool release = event->type == EVENT_RELEASE, is_move = event->sender && event->id && !release;
  size_t own = 0, moves = 0, last_move = 0;
  for (size_t i = 0; i < queue->count; i++) {
    const struct event *queued = &queue->items[i];
    if (queued->sender != event->sender)
      continue;
    own += (queued->type == EVENT_RELEASE) == release;
    if (queued->id == event->id || (release && !event->id) ||
        (queued->type == EVENT_RELEASE && !queued->id)) {
      moves = queued->type == event->type && queued->id == event->id ? moves + 1 : 0;
      last_move = i;
    }
  }
  if (release && moves)
    return true;
  if (is_move && moves >= moves_kept(event->type)) {
    queue->items[last_move] = *event;
    return true;
  }
  size_t share = event->role != ROLE_GUEST || (release && !event->id) ? SIZE_MAX
                 : event->sender                                      ? GUEST_SHARE
                                                                      : HTTP_GUESTS_SHARE;
  if (own >= share || queue->count >= (release ? 2 : 1) * (size_t)TOUCH_QUEUE_LIMIT)
    return REFUSE(error, ERROR_BUSY, "more than %zu touches in one tick",
                  SMALLER(share, (size_t)TOUCH_QUEUE_LIMIT));
  queue->items = reserve(queue->items, &queue->capacity, queue->count + 1, sizeof *event);
  queue->items[queue->count++] = *event;
  return true;
}
