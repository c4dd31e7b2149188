// What it costs to read a scene back and encode it, as a room of projectors would have it.
#pragma once

#include "server/stream/encoding/chains.h"
#include "sim/engine/capture.h"

// Of a tick. The rest is left for those that take longer than most.
#define USABLE_SHARE 0.75

struct stream_cost {
  double read_seconds, encode_seconds;
  double bytes, video_bytes; // of the exact frame, and of all the video
};

// Takes one frame of the scene as it is now, and waits for it. `chains` starts as zero, and is
// freed by the caller. False if the GPU did not answer.
bool stream_cost_measure(struct stream_cost *cost, struct capture *capture, struct chains *chains);
