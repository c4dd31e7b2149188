// The part of a capture that makes only what is in demand: video planes, and whole exact pictures.
#pragma once

#include "protocol/snapshots/snapshot.h"
#include "sim/engine/picture_kernels.h"

// What one capture has on its way.
struct picture_slot {
  struct staging streams[VIDEO_STREAM_LIMIT], wholes[CHANNEL_LIMIT];
};

struct picture_capture {
  struct picture_kernels kernels;
  // The last of each that was begun, for as long as it is in demand.
  void *planes[VIDEO_STREAM_LIMIT];
  struct samples *wholes[CHANNEL_LIMIT];
};

// Gives the snapshot its `pictures` and its `whole`. Those of its channels that changed are set.
void picture_capture_begin(struct picture_capture *capture, struct picture_slot *slot,
                           struct channel *const *channels, const struct picture_demand *demand,
                           GLuint faults, struct snapshot *snapshot);

// Once the GPU has finished, and all the snapshot's channels are set.
void picture_capture_finish(struct picture_slot *slot, struct snapshot *snapshot);

void picture_capture_free(struct picture_capture *capture);
