// How the benchmarks in C time things: a piece of work, or a scene's ticks up to the encoded frame.
#pragma once

#include "server/stream/encoding/chains.h"
#include "tests/support/scenes.h"

enum { ROUND_LIMIT = 1024 };

// Set `gpu` for work that runs on it, and leave the rest zero.
struct timing {
  struct gpu *gpu;
  int rounds;
  double started, seconds[ROUND_LIMIT];
};

// Runs the statement that follows `count` times, and adds each as a round. To compare two things,
// time one round of each in turn, so that both see the same machine.
#define TIME(timing, count) \
  for (int left_ = (count); left_ > 0 && (timing_start(timing), true); timing_stop(timing), left_--)

// Both wait for the GPU, so that a round holds all of its own work and no other.
void timing_start(struct timing *timing);
void timing_stop(struct timing *timing);

// A share of 0 gives the least value, and 1 the greatest.
double quantile(const double *values, int count, double share);

// Of the rounds, in seconds.
double timing_quantile(const struct timing *timing, double share);
double timing_median(const struct timing *timing);
double timing_total(const struct timing *timing);

// The counted ticks are numbered from 1, and the settling ones come before them.
struct playing {
  int ticks, settling_ticks;
  void (*touch)(struct scene *scene, int tick, void *context); // optional; timed with the tick
  // Optional, and not timed.
  void (*inspect)(struct scene *scene, int tick, const struct bundle *frame, void *context);
  void *context;
};

struct streamed {
  double ticks_a_second, megabits_a_second, longest_tick_seconds;
  double frame_bytes, encode_seconds; // means
};

// Each tick is touched, stepped, quantised, read back and encoded, one after another.
struct streamed time_streaming(struct scene *scene, struct playing playing);
