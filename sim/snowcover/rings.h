// Rings that a touch sends over a lake. The pages draw them from their places and ages.
#pragma once

#include "sim/geometry/terrain.h"

enum { RING_LIMIT = 32 };

// All floats, as it is a channel's item. The place is in the object's space.
struct ring {
  vec3 place;
  float radius;   // of the touch
  float progress; // from 0 to 1, when it has died away
};

struct rings {
  struct ring spreading[RING_LIMIT]; // oldest first; one more ends the oldest
  uint32_t count;
};

// Whether the ground there is exactly level, which is drawn as a lake.
bool is_lake(const struct terrain *terrain, const vec3 place);

void rings_add(struct rings *rings, const vec3 place, float radius);
void rings_step(struct rings *rings, double seconds);
