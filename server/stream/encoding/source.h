// Where frames come from. A source pushes snapshots into a feed, and takes events back.
#pragma once

#include "protocol/events/event.h"

// Called on the loop's thread; none may block. A source has either `apply` or `forward`.
struct source {
  bool (*apply)(struct source *source, const struct event *event, struct error *error);
  // The sender's connection has closed.
  void (*leave)(struct source *source, uint32_t sender);
  // The body of /api/state.
  cJSON *(*state)(struct source *source);
  // Passes one event or a list on to another server, as they came.
  bool (*forward)(struct source *source, const cJSON *events, enum role role, uint32_t sender,
                  bool only_touches, struct error *error);
};

// One event, or a list. A list with a malformed or forbidden event is refused whole.
bool source_submit(struct source *source, const cJSON *events, enum role role, uint32_t sender,
                   struct error *error);
