// Tells the pages and `--out` about the cells.
#pragma once

#include "sim/snowfall/cells.h"

void snowfall_describe(struct simulation *simulation, const struct scenery *scenery,
                       const struct cells *cells, const float *exposures,
                       const struct channel *depth);
