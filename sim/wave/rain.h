// Drops that fall straight down at random moments. Whatever stands above gives shelter.
#pragma once

#include "sim/wave/drops.h"

struct rain {
  struct drops drops; // its own, so that a downpour leaves fingers their rings
  uint64_t random;
  double until_next;            // counted in drops
  vec3 bounds[OBJECT_LIMIT][2]; // of the simulation's objects, each in its own space
};

void rain_init(struct rain *rain, const struct simulation *simulation);
void rain_reset(struct rain *rain, uint64_t seed);
void rain_step(struct rain *rain, struct sheet *sheet, double seconds);
