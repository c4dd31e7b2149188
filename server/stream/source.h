// Where frames come from. A source pushes snapshots into a feed, and takes events back.
#pragma once

#include "protocol/role.h"
#include "protocol/support/json.h"

// Called on the loop's thread; none may block.
struct source {
  // One event, or a list. A list with a malformed or forbidden event is refused whole.
  bool (*submit)(struct source *source, const cJSON *events, enum role role, uint32_t sender,
                 struct error *error);
  // The sender's connection has closed.
  void (*leave)(struct source *source, uint32_t sender);
  // The body of /api/state.
  cJSON *(*state)(struct source *source);
};
