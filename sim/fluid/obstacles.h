// What stands in the fluid's way: discs, the dark parts of an image, and objects that cut the
// sheet.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/fluid/grid.h"

// What a grid lies on. Places are in metres from the lower left corner of the sheet or the chart.
struct obstacle_map {
  float size[2];
  double grid_corner[2];
  bool objects_only; // the discs and the image lie elsewhere
  void (*to_world)(const void *context, const float place[2], vec3 point, vec3 normal);
  const void *context;
};

// How much of each cell is solid, from 0 to 255, or NULL if no obstacles are given. The caller
// frees it.
bool obstacles_cover(const struct simulation *simulation, const struct obstacle_map *map,
                     const struct fluid_grid *grid, uint8_t **cover, struct error *error);
