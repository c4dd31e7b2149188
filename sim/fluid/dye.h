// A picture of dye on the GPU, which a flow carries.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/fluid/grid.h"
#include "sim/fluid/params.h"
#include "sim/geometry/room_layout.h"

// The context owns all that it holds.
struct dye {
  struct fluid_grid grid;
  struct fluid_image colors, spare;
  float cuts[ROOM_CORNER_LIMIT]; // its channel's, for the body to set
  int cut_count;
};

// How far back the fluid was a step ago, in cells of the flow, at points one such cell apart.
struct dye_paths {
  struct fluid_image image;
  const double *spacing;
  double corner[2]; // where the dye's lower left corner is, in cells from the first point
};

struct dye dye_create(struct gpu *gpu, struct fluid_grid grid);

// Also spreads and fades it. The kernel is fluid/carry_dye.comp.
void dye_carry(struct dye *dye, struct kernel *kernel, const struct dye_paths *paths,
               const struct fluid_params *params, double seconds);

// `locate` and its context are the channel's.
const struct channel *dye_add_channel(struct dye *dye, struct simulation *simulation,
                                      const char *name,
                                      void (*locate)(void *, const double[2], float[3]),
                                      void *context);

// Tells a layer's picture over how many texels to judge the dye's slope, given how many it would
// like. The look then stays the same at any resolution.
void dye_describe_reach(cJSON *picture, double texels);
