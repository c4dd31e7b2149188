// What stands in the fluid's way: discs, the dark parts of an image, and objects that cut the
// sheet.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/fluid/grid.h"
#include "sim/fluid/sheet.h"

// How much of each cell is solid, from 0 to 255, or NULL if no obstacles are given. The caller
// frees it.
bool obstacles_cover(const struct simulation *simulation, const struct fluid_sheet *sheet,
                     const struct fluid_grid *grid, uint8_t **cover, struct error *error);
