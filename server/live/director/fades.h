// Parameters on their way from one value to another, counted in ticks.
#pragma once

#include "sim/engine/scene_spec.h"

struct fade {
  struct scene_spec *spec;
  struct param_place place;
  double from[4], to[4];
  uint64_t elapsed, length;
};

// Zero is empty. There is at most one for each parameter.
struct fades {
  struct fade *items;
  size_t count, capacity;
};

// Gives the parameter the value that it has in `values`, a struct of its table: over `ticks`, or at
// once if that is 0 or the parameter cannot be faded.
void fades_set(struct fades *fades, struct scene_spec *spec, struct param_place place,
               const void *values, uint64_t ticks);

// Returns whether anything changed.
bool fades_advance(struct fades *fades);

void fades_free(struct fades *fades);
