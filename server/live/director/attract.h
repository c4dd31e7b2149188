// Attract mode: while nobody plays, a made-up finger does. It takes back what it paints, so that
// visitors' paintings are as they left them.
#pragma once

#include "server/live/director/finger.h"
#include "sim/engine/scene.h"

// Zero is ready to use, for a new scene too.
struct attract {
  struct finger finger;
  vec3 eye, centre, across, up; // of the curve that it is on
  double elapsed, next_at, lift_at, turn;
  bool painted;
  uint64_t random;
};

// Call before each step. `every` is the seconds between strokes, or 0 to stop.
void attract_play(struct attract *attract, struct scene *scene, const vec3 eye, double every);
