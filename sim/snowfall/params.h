#pragma once

#include "sim/params/param.h"

struct snowfall_params {
  int resolution, layers, directions, sweeps, flakes, hares;
  double rate, repose, spread, fall_speed, melt, compaction;
  struct param_vector wind;
  double initial, grip, creep, drifts, drift_size, banks;
  bool spill;
  param_text picture;
  int picture_key;
  double picture_melt;
  double touch_radius, touch_depth, packing;
  double color[3], overhang, sparkle, lamplight, surround, flake_size;
  double people_strength;
};

extern const struct param_table snowfall_params_table;
