#pragma once

#include "sim/params/param.h"

enum { EMITTER_LIMIT = 256, PALETTE_SIZE = 4 };

struct fluid_params {
  int resolution, dye_resolution, cycles, emitters, bits;
  struct param_vector size, position, rotation;
  bool wrap, visible;
  param_text picture;
  double picture_rate, picture_period;
  struct param_points obstacles;
  param_text obstacle_image;
  double viscosity, vorticity, drag, lid_speed, buoyancy, diffusion, fade;
  double touch_radius, touch_strength, emitter_speed;
  double color_1[3], color_2[3], color_3[3], color_4[3];
  double background[3], obstacle_color[3], glow, veins, relief, reflection;
  double people_strength;
};

static inline int fluid_dye_resolution(const struct fluid_params *params) {
  return params->dye_resolution ? params->dye_resolution : 2 * params->resolution;
}

extern const struct param_table fluid_params_table;
