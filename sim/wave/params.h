#pragma once

#include "sim/engine/param.h"

enum wave_method { WAVE_MESH };

struct wave_params {
  int method, resolution, bits, touch_rings;
  double speed, damping, restore, range;
  double touch_radius, touch_strength;
  double relief, glow, crest[3], afterglow[3];
};

extern const struct param_table wave_params_table;
