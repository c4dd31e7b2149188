// Closed beams and logs, for things that a carpenter would build.
#pragma once

#include "sim/shapes/shape.h"

struct timber {
  vec3 from, to;
  float width, height; // of its section; the width is level, and along X for an upright
  bool round;
};

// Each piece gets a shade of its own from `random`, and paler ends.
void timber_add(struct mesh *mesh, struct timber timber, uint64_t *random);
