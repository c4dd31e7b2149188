// Writes the stream to a file. When the disk is full, the show goes on, the file stays whole, and
// recording resumes once there is space.
#pragma once

#include "server/stream/recording/format.h"
#include "server/stream/relay/relay.h"

struct recorder {
  struct relay relay;
  struct recording recording; // its assets are those that need not be written again
  struct bytes waiting;       // all since the last frame, which is written in one go
  size_t assets_written;
  bool failing;
  atomic_bool stopping;
};

// Adds to the file if it is a recording, and refuses any other that is not empty. On failure there
// is nothing to stop.
bool recorder_start(struct recorder *recorder, const char *path, struct error *error);
void recorder_stop(struct recorder *recorder);
