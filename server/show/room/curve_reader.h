// The keys of a projector that has a curved "projection".
#pragma once

#include "server/show/room/room.h"
#include "sim/params/param.h"

struct curve_params {
  int projection;
  double field_of_view, tilt, heading, radius;
  struct param_vector centre;
};

extern const struct param_table curve_table;

// The whole picture, before `across`, `up` and `part` narrow it.
bool curve_place(struct curve *curve, const struct room *room, const struct curve_params *params,
                 struct error *error);

// Refuses those keys in a projector that is flat.
bool expect_no_curve(const cJSON *projector, struct error *error);
