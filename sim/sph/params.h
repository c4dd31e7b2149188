#pragma once

#include "sim/params/param.h"

enum sph_draw { DRAW_SURFACE, DRAW_DOTS, DRAW_NOTHING };

struct sph_params {
  int dimensions, count, copies, bits, draw;
  bool room;
  struct param_vector bounds, position, fill, gravity;
  double viscosity, rest_density, smoothing, mass, stiffness, compression, damping, wall, friction;
  double max_step, rock, rock_period, touch_radius;
  double color[3], deep_color[3], foam, glow, reflection;
  double people_strength;
};

static inline bool sph_is_ring(const struct sph_params *params) {
  return params->room && params->dimensions == 2;
}

extern const struct param_table sph_params_table;
