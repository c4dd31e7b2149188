// A show running on this machine's GPU: the director, and the threads that load and tick.
#pragma once

#include "server/live/auto_quality.h"

struct live {
  struct director *director;
  struct status status;
  struct loader loader;
  struct ticker ticker;
  struct auto_quality quality;
};

// Takes over the director, and returns once its first scene runs. On
// failure there is nothing to stop.
bool live_start(struct live *live, struct director *director, struct scene_setup setup,
                struct level_rules rules, struct feed *feed, struct error *error);
void live_stop(struct live *live);

// A touch, or one of DIRECTOR_EVENTS.
bool live_apply(struct live *live, const struct event *event, struct error *error);
