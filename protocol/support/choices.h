// Builds the answer to a name that is not known: the near miss, if any, and what is allowed.
#pragma once

#include "protocol/support/error.h"

#include <stddef.h>

// Set `given`, then add each allowed name.
struct choices {
  const char *given;
  const char *nearest;
  size_t nearest_distance;
  char list[640];
};

void choices_add(struct choices *choices, const char *name);

// Sets: unknown KIND "given"; did you mean "x"? Allowed: x, y, z
void choices_explain(const struct choices *choices, const char *kind, struct error *error);
#define REFUSE_CHOICE(...) (choices_explain(__VA_ARGS__), false)
