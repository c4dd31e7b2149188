// Turns touches into stamps on the field. Places are in the world as it stood at the load.
#pragma once

#include "sim/grass/field.h"

// One more press or puff ends the oldest. Drags past the stamps of one tick are dropped.
enum { TREAD_LIMIT = 48, PUFF_LIMIT = 16, DRAG_LIMIT = STAMP_LIMIT - TREAD_LIMIT - PUFF_LIMIT };

struct tread {
  uint32_t sender;
  uint64_t id;
  struct stamp stamp;
  bool lifted; // it still shows in the coming tick, so that the quickest tap leaves a mark
};

struct puff {
  struct stamp stamp;
  double age;
};

// Zero is no touches.
struct grass_touches {
  struct tread treads[TREAD_LIMIT];
  struct puff puffs[PUFF_LIMIT];
  struct stamp stamps[STAMP_LIMIT];
  uint32_t tread_count, puff_count, drag_count;
};

// `place` is NULL for a touch that is not on the grass.
void grass_touches_add(struct grass_touches *touches, const struct touch *touch, const float *place,
                       double usual_radius);

// Fills `stamps` for the coming tick, and returns how many there are.
uint32_t grass_touches_advance(struct grass_touches *touches, double seconds);
