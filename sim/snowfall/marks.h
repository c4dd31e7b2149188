// What touches do to the snow: prints, and furrows with the snow heaped beside them.
#pragma once

#include "sim/snowfall/snowpack.h"

// The heap round a mark reaches this many radii from its middle.
#define HEAP_REACH 2.0f

// A finger that moves from `from` to `to`, on the surface that `cell` is part of. Only X and Z
// count.
struct mark {
  uint32_t cell;
  vec3 from, to;
  float radius, depth, packing;
};

struct marks {
  struct snowpack *pack;
  struct dent *dents;
  uint8_t *reached; // by cell; all zero between marks
};

void marks_init(struct marks *marks, struct snowpack *pack);
void marks_free(struct marks *marks);

// Returns how many cells it went through.
uint32_t marks_make(struct marks *marks, const struct mark *mark);
