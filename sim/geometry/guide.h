// Works out a codec guide (protocol/snapshots/guide.h) for values that vary smoothly over linked
// points.
#pragma once

#include "sim/geometry/adjacency.h"

enum { GUIDE_WIDTH = 8 };

// `count` rows of GUIDE_WIDTH words, for the caller to free.
uint32_t *guide_build(vec3 *points, uint32_t count, const struct adjacency *links);
