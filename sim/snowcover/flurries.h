// Snow that a touch lets fall, and that melts away. It is for the picture, and leaves the cover be.
#pragma once

#include "sim/geometry/terrain.h"

enum { FLURRY_LIMIT = 32, FRESH_SIDE = 256, FRESH_TILE = 32 };

// All floats, as it is a channel's item. The place is in the object's space.
struct flurry {
  vec3 place;
  float radius;
  float progress; // from 0 to 1, when its last flake has landed
};

struct flurries {
  struct flurry falling[FLURRY_LIMIT]; // oldest first; a new one past the limit ends the oldest
  uint32_t count;
  float depths[FRESH_SIDE * FRESH_SIDE]; // over the whole terrain, row 0 north
  uint8_t fresh[FRESH_SIDE * FRESH_SIDE];
  bool lying;
};

void flurries_add(struct flurries *flurries, const struct terrain *terrain, const vec3 place,
                  float radius);

// Returns whether `fresh` has changed.
bool flurries_step(struct flurries *flurries, const struct terrain *terrain, double seconds,
                   double thaw);
