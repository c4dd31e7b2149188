// The source that plays a recording. It needs no GPU.
#pragma once

#include "server/stream/encoding/source.h"
#include "server/stream/recording/format.h"
#include "server/stream/relay/receiver.h"

struct replay {
  struct source source; // first, so that one converts to the other
  struct recording recording;
  struct receiver receiver;
  bool loops;
  pthread_t thread;
  atomic_bool stopping, paused, at_end;
  _Atomic double wanted_position; // negative for none
  _Atomic double position;        // seconds into the recording

  // The thread's own.
  uint64_t offset;
  double recorded_time, due;
  struct bytes buffer;
  bool damage_reported;
};

// On failure there is nothing to stop.
bool replay_start(struct replay *replay, const char *path, double from, bool loops,
                  struct feed *feed, struct error *error);
void replay_stop(struct replay *replay);
