// Carves valleys as rivers do. Water runs downhill from point to point, and the more of it passes
// a point, the gentler the slope that is left there (the stream power law, at rest).
#pragma once

#include "sim/geometry/height_field.h"

// `uplift` has the same points as `ground`, and tells how steep the land is at each. Where it is 0
// or less there is a lake, at height 0. Each round moves `rate` of the way to the resting slopes.
// `basin` is the area that water must gather from before slopes begin to ease.
void terrain_erode(struct height_field *ground, const struct height_field *uplift, double basin,
                   int rounds, float rate, uint64_t *random);
