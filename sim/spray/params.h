#pragma once

#include "sim/params/param.h"

enum { RESOLUTION_LIMIT = 4096 };
enum spray_atlas { SPRAY_ATLAS_AUTO, SPRAY_ATLAS_GENERATED };

struct spray_params {
  int resolution, atlas;
  param_text stencils;
  double angle, reach, flow, color[3];
  bool vary_color;
  double softness, grain, fade, effort;
  double speckle, roughness, glow;
  double people_strength;
};

extern const struct param_table spray_params_table;
