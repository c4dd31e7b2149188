// Keeps the tick. A late tick or two is made up for; beyond that the simulation slows down, so that
// work never piles up.
#pragma once

#include <stdbool.h>

struct pace {
  double rate;
  double due;   // when the next tick should start
  double speed; // simulated time over real time, lately; exactly 1 while it keeps up

  double window_start, lost;
  double warned_at;
  bool warned;
};

void pace_init(struct pace *pace, double rate, double now);

// Call when a tick's work has been handed to the GPU. Returns whether `speed` changed.
bool pace_advance(struct pace *pace, double now);
