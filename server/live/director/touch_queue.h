// The touches that wait for the next tick. A finger's moves are merged, and each guest has a share.
#pragma once

#include "protocol/events/event.h"

// Past these, touches are refused. Releases have space of their own.
enum { TOUCH_QUEUE_LIMIT = 4096, GUEST_SHARE = 64, HTTP_GUESTS_SHARE = 512 };

// Zero is empty.
struct touch_queue {
  struct event *items;
  size_t count, capacity;
};

bool touch_queue_add(struct touch_queue *queue, const struct event *event, struct error *error);
