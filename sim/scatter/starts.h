// Where chains start. A chain cannot cross a gap wider than its steps, so each island of density
// must be given its fair share of them from the outset.
#pragma once

#include "sim/scatter/density.h"

// Independent draws from the density above `threshold`, which must be below its greatest value, as
// shares of the box.
void starts_draw(const struct density *density, float threshold, uint64_t *random, vec4 *starts,
                 uint32_t count);
