// A formula as users type it: "0.2 * sin(3 * x) + noise(x, z)".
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

// `names` are its variables, and end with NULL. Only those that start with $ may have digits, and
// respect case. Errors give the place in the text, counted from 1.
bool formula_parse(struct formula *formula, const param_text text, const char *const *names,
                   struct error *error);

// `values` are those of the names. It may be NaN or infinite. `seed` picks the noise.
double formula_value(const struct formula *formula, const double *values, uint64_t seed);

struct formula_scope {
  const char *const *names;
  const double *values;
};

// As param_read(), but where a number or a switch is expected, a formula in quotes may stand. Its
// value is brought into the parameter's range, and rounded if that takes whole numbers.
bool param_read_formulas(const struct param *param, void *values, const cJSON *json,
                         const char *beside, const struct formula_scope *scope,
                         struct error *error);
