// Where the metaballs that drift by themselves are: round the middle of their bounds, or just
// behind the room's lit surfaces.
#pragma once

#include "sim/geometry/room_place.h"
#include "sim/isosurface/params.h"

#include <cglm/cglm.h>
#include <stdint.h>

enum { FAMILY_SIZE = 4, FAMILY_LIMIT = DRIFTING_BALL_LIMIT / FAMILY_SIZE };

struct drift {
  const struct isosurface_params *params;
  uint64_t seed;
  const struct room_layout *room; // NULL unless they keep to it
  double middle[3], size[3];      // of the bounds
  double homes[FAMILY_LIMIT][2];  // on the floor; however many are taken, they are well spread
};

void drift_init(struct drift *drift, const struct isosurface_params *params, uint64_t seed,
                const struct room_layout *room);

// A ball of this radius keeps this far from the sides, so that it is not cut flat there.
double drift_margin(const struct isosurface_params *params, double radius);

// Its centre, from the middle of the bounds, and its radius.
void drift_place(const struct drift *drift, double time, int index, vec4 ball);
