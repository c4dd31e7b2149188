#pragma once

#include "sim/params/param.h"

struct scatter_params {
  int count, clump, moves, burn_in, resolution, octaves;
  double step, threshold, feature_size, contrast, clearing;
  struct param_vector bounds, centre, beyond, stretch, correlation;
  param_text volume, place, sways_with;
  double variety, sway, translucency, point_size, point_height, opacity, color[3];
  bool still, shadows, visible;
};

extern const struct param_table scatter_params_table;
