// Follows fingers, and turns what they do into marks.
#pragma once

#include "sim/snowfall/marks.h"
#include "sim/snowfall/params.h"

enum { FINGER_LIMIT = 32 };

struct finger {
  uint32_t sender;
  uint64_t id;
  bool pressing;
  struct mark last;
};

struct fingers {
  struct marks marks;
  const struct snowfall_params *params;
  const float *catches;
  double open_depth;                // what would lie in the open, untouched
  struct finger down[FINGER_LIMIT]; // oldest first; one more pushes that out
  int count;
  uint64_t work; // in this tick; past a limit, touches leave no mark
};

void fingers_handle(struct fingers *fingers, const struct touch *touch, double tick_seconds);
void fingers_step(struct fingers *fingers, double seconds);
