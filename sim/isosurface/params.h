#pragma once

#include "sim/params/param.h"

enum { DRIFTING_BALL_LIMIT = 96 };

enum inside { INSIDE_AUTO, INSIDE_ABOVE, INSIDE_BELOW };
enum core { CORE_NONE, CORE_SPHERE, CORE_BOX, CORE_TORUS };

struct isosurface_params {
  param_text source, particles;
  int resolution, inside, core, count, max_triangles, bits;
  bool room;
  struct param_vector bounds, position;
  double threshold, core_radius, radius, blend, speed, clearing, touch_radius, touch_life;
  double color[3], sheen[3], roughness, metalness, glow, reflection;
  double people_strength;
};

extern const struct param_table isosurface_params_table;
