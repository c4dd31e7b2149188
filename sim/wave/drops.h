// A falling drop bobs a few times before it settles, and each bob sends out a ring. A finger's tap
// does the same here, since a single push would give a single ring.
#pragma once

#include "sim/wave/sheet.h"

// Further taps give single rings until one of these has settled.
enum { DROP_LIMIT = 24 };

struct drop {
  struct spot spot;
  float height;
  double bobs, phase; // in all and so far, in cycles
};

// Zero is empty.
struct drops {
  struct drop items[DROP_LIMIT];
  int count;
};

void drops_add(struct drops *drops, struct sheet *sheet, struct drop drop);

// `distance` is how far waves travel in this step.
void drops_step(struct drops *drops, struct sheet *sheet, double distance);
