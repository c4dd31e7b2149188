// Draws an L-system's word as tubes and leaves. It starts at the origin heading up, with steps 1
// long.
#pragma once

#include "sim/shapes/grammar.h"
#include "sim/shapes/sweep.h"

struct lsystem_params {
  param_text axiom, rules;
  int iterations, sides;
  double angle, thickness, thinning, shortening, jitter, leaf_size;
  double bark[3], foliage[3];
};

// The longest side of the box round all that it draws; 0 if that is nothing.
float turtle_measure(const struct grammar *grammar, const struct lsystem_params *params,
                     uint64_t seed);

// `extent` is what turtle_measure() gave. Thickness and leaves are sized against it.
void turtle_draw(const struct grammar *grammar, const struct lsystem_params *params, uint64_t seed,
                 float extent, struct mesh *mesh);
