// Follows fingers, and turns what they do into marks.
#pragma once

#include "sim/snowfall/marks.h"
#include "sim/snowfall/params.h"

enum { CONTACT_LIMIT = 32 };

struct contact {
  uint32_t sender;
  uint64_t id;
  bool pressing;
  struct mark last;
};

struct contacts {
  struct marks marks;
  const struct snowfall_params *params;
  const float *catches;
  double open_depth;                  // what would lie in the open, untouched
  struct contact down[CONTACT_LIMIT]; // oldest first; one more pushes that out
  int count;
  uint64_t work; // in this tick; past a limit, touches leave no mark
};

void contacts_handle(struct contacts *contacts, const struct touch *touch, double tick_seconds);
void contacts_step(struct contacts *contacts, double seconds);
