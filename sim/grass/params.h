#pragma once

#include "sim/params/param.h"

struct grass_params {
  int count, resolution;
  double height, width, heading, gusts, gust_size, recovery, touch_radius;
  double focus, reach, clump_radius, seed_heads;
  struct param_vector wind, centre, even;
  param_text clumps;
  double root[3], tip[3], dry[3];
  bool underfoot, turf;
  double people_strength;
};

extern const struct param_table grass_params_table;
