// A file of events for `simulate`: JSON Lines, each with a `tick`.
#pragma once

#include "protocol/events/event.h"

struct timed_event {
  uint64_t tick;
  uint32_t line;
  struct event event;
  cJSON *json; // what the event borrows from, unless it is a touch
};

// By tick, and within a tick in the file's order. Zero is empty.
struct event_file {
  struct timed_event *events;
  size_t count, capacity;
};

// Free it even after a failure.
bool event_file_read(struct event_file *file, const char *path, struct error *error);
void event_file_free(struct event_file *file);
