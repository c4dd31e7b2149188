// A show running on this machine's GPU: the director, and the threads that load and tick.
#pragma once

#include "server/live/ticker.h"

struct live {
  struct director director;
  struct status status;
  struct loader loader;
  struct ticker ticker;
};

// Takes over the director, which the caller has set up, and returns once its first scene runs. On
// failure there is nothing to stop.
bool live_start(struct live *live, struct scene_setup setup, struct feed *feed,
                struct error *error);
void live_stop(struct live *live);

// As a source's.
bool live_submit(struct live *live, const cJSON *events, enum role role, uint32_t sender,
                 struct error *error);
