// Metaballs and people: a ball buds at each one's feet and on the wall beside them, and sheds drops
// as they walk. Those that drift reach for them. Places are from the middle of the bounds.
#pragma once

#include "sim/engine/visitors.h"
#include "sim/isosurface/drift.h"

enum { BUD_LIMIT = 64 };

struct bud {
  vec3 centre;
  float radius;
  float left; // of its life, from 1 to 0; it stays 1 while it is led
  uint32_t person;
  bool on_wall, led;
};

// Zero is none.
struct buds {
  struct bud items[BUD_LIMIT];
  vec3 pulls[DRIFTING_BALL_LIMIT]; // how far each drifting ball has come
};

// It uses no more than `spare` buds. `time` is the drift's.
void buds_step(struct buds *buds, const struct drift *drift, double time,
               const struct visitors *visitors, int spare, float seconds);
