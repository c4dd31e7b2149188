// What stirs and colours the fluid: fingers, and emitters that wander by themselves.
#pragma once

#include "sim/fluid/sheet.h"
#include "sim/fluid/solver.h"

// A finger beyond these paints dabs rather than strokes, and a touch beyond these is dropped.
enum { STROKE_LIMIT = 64, TOUCHES_A_TICK = 128 };

struct stroke {
  uint32_t sender;
  uint64_t id;
  float place[2];
  double left; // seconds until it counts as lifted
};

struct emitter {
  float place[2];
  double heading, curving, size, age, life;
  int color;
};

struct brushes {
  struct fluid_solver *solver;
  const struct fluid_sheet *sheet;
  const struct fluid_params *params;
  struct stroke strokes[STROKE_LIMIT];
  struct emitter emitters[EMITTER_LIMIT];
  uint64_t random;
  double drift; // of the palette along the sheet, from 0 to 1
  int touch_count;
  unsigned next_color;
};

// With emitters, the fluid starts with some colour in it.
void brushes_reset(struct brushes *brushes, uint64_t seed);
void brushes_touch(struct brushes *brushes, const struct touch *touch);
void brushes_step(struct brushes *brushes, double seconds);
