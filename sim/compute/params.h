#pragma once

#include "sim/params/param.h"

enum compute_draw { COMPUTE_MOTES, COMPUTE_CREATURES, COMPUTE_COPIES };

struct compute_params {
  param_text file, body;
  int substeps, count, neighbour_limit, draw, motion;
  double spacing, neighbour_radius, touch_radius, precision;
  struct param_vector bounds, position;
  bool visible;
  double color[3], point_size, point_height, opacity, size, beat, max_speed, accent[3], variety;
  double relief, glow, crest[3], afterglow[3];
  double people_strength, people_radius;
};

extern const struct param_table compute_params_table;
