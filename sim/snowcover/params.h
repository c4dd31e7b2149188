#pragma once

#include "sim/params/param.h"

enum cover_method { COVER_SMOOTHING, COVER_ACCESSIBILITY, COVER_BOTH };
enum { SMOOTHING_LIMIT = 32 };

struct snowcover_params {
  int method, smoothing, trees;
  struct param_vector brush, snowline, sun;
  double wind, thaw, shallows;
  double season, treeline, air, clouds;
  bool endless;
  double people_strength;
};

extern const struct param_table snowcover_params_table;
