// A picture of dye on the GPU, which a flow carries.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/fluid/grid.h"
#include "sim/fluid/params.h"

// In all the pictures of one fluid.
enum { TEXEL_LIMIT = 1 << 24 };

// The context owns all that it holds.
struct dye {
  struct fluid_grid grid;
  struct fluid_image colors, spare;
  GLuint values; // four floats a texel, once the channel has asked for them
  // The driver's own copy is the quickest, but may wait for the GPU, which a tick should do only
  // once. So a fluid's further pictures have fluid/copy_dye.comp here.
  struct kernel *copy;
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

const struct channel *dye_add_channel(struct dye *dye, struct simulation *simulation,
                                      const char *name);
