// The liquid over the room's floor, seen from above: heights on a grid, under the wave equation.
// Along the walls they are those of the sheet, which it reads from shaders/sph/shore.glsl.
#pragma once

#include "sim/engine/imprint_list.h"
#include "sim/geometry/room_place.h"
#include "sim/gpu/list_image.h"
#include "sim/particles/pointers.h"

enum { SHORE_UNIT = 3 };

struct pool {
  double low[2], cell; // x and z of the grid's corner, and a cell's side
  uint32_t cells[2];
  struct list_image plan;      // metres round the plan to the nearest wall, and in from it
  struct list_image states[2]; // height and its rate; the first is the present one
  GLuint heights;              // above the level at rest
  struct kernel *step;
  struct pointers pointers;     // in the world
  struct imprint_list imprints; // likewise
  double beat;                  // how far through a ripple the fingers are, from 0 to 1
};

// `spacing` is that of the sheet's particles.
void pool_init(struct pool *pool, struct gpu *gpu, const struct room_layout *room, double spacing);
void pool_reset(struct pool *pool);

// Binds the present state to image unit 0.
void pool_bind(const struct pool *pool);

// The shore must be bound to SHORE_UNIT.
void pool_step(struct pool *pool, double wave_speed, double seconds);
