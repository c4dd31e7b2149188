// How much more a machine could hold. The last ticks of a run are read back and encoded, as they
// would be when served, since with a fast GPU that is what runs out first.
#pragma once

#include "server/live/stream_cost.h"

// The first ticks also compile shaders, so a shorter run says nothing.
enum { CAPACITY_LEAST_TICKS = 300, CAPACITY_STREAMED_TICKS = 70 };

// Zero is ready to use.
struct capacity {
  struct chains chains;
  int streamed, counted;
  double read_seconds, encode_seconds, bytes, video_bytes;
};

void capacity_stream_tick(struct capacity *capacity, struct capture *capture);

// `step_seconds` is for one tick.
void capacity_report(const struct capacity *capacity, double step_seconds, double rate,
                     cJSON *result);

void capacity_free(struct capacity *capacity);
