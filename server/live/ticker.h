// The GL thread: cue, step, capture, and changing scenes on a tick.
#pragma once

#include "server/live/loader.h"
#include "server/live/pace.h"

struct ticker {
  struct loader *loader; // and through it the director, the feed and the status
  pthread_t thread;
  atomic_bool stopping;
  atomic_uint_fast64_t ticks, busy_nanoseconds; // so far; it is busy while it waits for the GPU

  struct player *player;
  struct cue cue;
  struct pace pace;
  double brightness;
  double step_seconds; // since the last frame
  double waited;       // seconds, for the projectors to load the next scene
  double failed_at;    // when a reload was last asked for after the context failed, or 0
};

// Takes over the player, whose context the caller has left.
void ticker_start(struct ticker *ticker, struct loader *loader, struct player *player);
void ticker_stop(struct ticker *ticker);
