// Turns the aims of one stroke into passes of the can that join up.
#pragma once

#include "sim/spray/can.h"

struct aim {
  vec3 origin, direction;
  float distance; // to what it points at
  float angle;    // of the whole cone, in radians
  float flow;
  struct tint tint;
  int stencil;
};

struct stroke {
  struct stroke_coats coats;
  uint64_t id;
  uint32_t sender;
  bool open;     // more events may join it
  bool started;  // and so has a `last`
  bool undoable; // it hit something, and has not been undone
  struct aim last;
  uint64_t heard_at; // the tick of its latest event
};

enum { STROKE_PASS_LIMIT = 16 };

// Takes the next step towards `goal`, for which there have been `made` passes so far. Returns
// whether more are needed. A pass with no flow can be left out.
bool stroke_advance(struct stroke *stroke, const struct aim *goal, int made, struct pass *pass);
