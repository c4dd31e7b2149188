// The source that runs a show on this machine's GPU.
#pragma once

#include "server/live/ticker.h"
#include "server/room/service.h"
#include "server/stream/source.h"

struct live {
  struct source source; // first, so that one converts to the other
  struct director director;
  struct status status;
  struct loader loader;
  struct ticker ticker;
  struct room_service *room; // set it before the first client comes
};

// Takes over the show, and returns once its first scene runs. On failure there is nothing to stop.
bool live_start(struct live *live, struct show *show, struct scene_setup setup, struct feed *feed,
                struct error *error);
void live_stop(struct live *live);
