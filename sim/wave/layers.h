// What the pages and `--out` are told about a sheet.
#pragma once

#include "sim/wave/sheet.h"

// Adds the static points, and a "displace" layer for each object.
void wave_add_layers(struct simulation *simulation, const struct sheet *sheet,
                     const struct channel *height);
