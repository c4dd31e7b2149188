#pragma once

#include "sim/params/param.h"

struct room_shape_params {
  param_text faces, height;
  double spacing, blocks;
  int segments;
  bool only_lit, clear;
};
