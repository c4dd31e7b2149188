// A function of x and z, as users type it: "0.2 * sin(3 * x) + noise(x, z)".
#pragma once

#include "sim/params/param.h"

struct formula_step {
  int operation;
  double number;
};

// Each step comes from at least one character.
struct formula {
  struct formula_step steps[sizeof(param_text)];
  int count;
};

// Errors give the place in the text, counted from 1.
bool formula_parse(struct formula *formula, const param_text text, struct error *error);

// May be NaN or infinite. `seed` picks the noise.
double formula_value(const struct formula *formula, double x, double z, uint64_t seed);
