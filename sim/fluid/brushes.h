// What stirs and colours the fluid: fingers, and emitters that wander by themselves.
#pragma once

#include "sim/fluid/body.h"

// A finger beyond these paints dabs rather than strokes, and a touch beyond these is dropped.
enum { STROKE_LIMIT = 64, TOUCHES_A_TICK = 128 };

struct stroke {
  uint32_t sender;
  uint64_t id;
  float place[3];
  double left; // seconds until it counts as lifted
};

struct emitter {
  struct berth berth;
  double heading, curving, size, age, life;
  int color;
};

struct brushes {
  struct fluid_body *body;
  const struct fluid_params *params;
  struct stroke strokes[STROKE_LIMIT];
  struct emitter emitters[EMITTER_LIMIT];
  uint64_t random;
  double drift; // of the palette along the body, from 0 to 1
  int touch_count;
  unsigned next_color;
};

// With emitters, the fluid starts with some colour in it.
void brushes_reset(struct brushes *brushes, uint64_t seed);
void brushes_touch(struct brushes *brushes, const struct touch *touch);
void brushes_step(struct brushes *brushes, double seconds);
