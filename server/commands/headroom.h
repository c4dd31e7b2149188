// How much more a machine could hold. The last ticks of a run are read back and encoded, as they
// would be when served, since with a fast GPU that is what runs out first.
#pragma once

#include "server/stream/chains.h"
#include "sim/engine/capture.h"

// The first ticks also compile shaders, so a shorter run says nothing.
enum { HEADROOM_LEAST_TICKS = 300, HEADROOM_STREAMED_TICKS = 70 };

// Zero is ready to use.
struct headroom {
  struct chains chains;
  int streamed, counted;
  double read_seconds, encode_seconds, bytes;
};

void headroom_stream_tick(struct headroom *headroom, struct capture *capture);

// `step_seconds` is for one tick.
void headroom_report(const struct headroom *headroom, double step_seconds, double rate,
                     cJSON *result);

void headroom_free(struct headroom *headroom);
