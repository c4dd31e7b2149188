// The light that glowing objects throw on the snow, worked out once for the pages.
#pragma once

#include "sim/snowfall/cells.h"

enum { LAMP_LIMIT = 4 };

// Adds "lamps" and "lamplight" to the layer, for the brightest objects.
void lamps_describe(struct simulation *simulation, cJSON *layer, const struct scenery *scenery,
                    const struct cells *cells);
