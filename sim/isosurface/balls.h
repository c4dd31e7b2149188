// Metaballs: those that drift in small families, and those that touches and people add. Places are
// from the middle of the bounds.
#pragma once

#include "sim/engine/touch.h"
#include "sim/isosurface/buds.h"

// Past this, a touch takes over the ball that is nearest to its end.
enum { TOUCH_BALL_LIMIT = 32, BALL_LIMIT = DRIFTING_BALL_LIMIT + TOUCH_BALL_LIMIT };

struct touch_ball {
  vec3 centre, goal, last_drop;
  float radius, swell; // it has `swell` of its radius so far
  float depth;         // along its finger's ray
  double left;         // of its life, from 1 to 0
  uint32_t sender;
  uint64_t id; // of the finger that leads it, or 0
  bool pressed;
};

struct balls {
  const struct isosurface_params *params;
  struct drift drift;
  double time;
  struct touch_ball touched[TOUCH_BALL_LIMIT];
  struct buds buds;
};

void balls_touch(struct balls *balls, const struct event *event);
void balls_step(struct balls *balls, const struct visitors *visitors, double seconds);

// Gives their centres and radii, and returns how many there are.
int balls_list(const struct balls *balls, vec4 list[BALL_LIMIT]);
