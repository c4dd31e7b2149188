#pragma once

#include "sim/params/param.h"

enum { RESIDENT_LIMIT = 64 };

enum boids_touch { TOUCH_ATTRACTS, TOUCH_SCATTERS };

struct boids_params {
  int count, neighbour_limit, predators, touch, bits, triangles, motion;
  struct param_vector bounds, position;
  double shell, max_speed, max_force, wall_weight;
  double separation_radius, alignment_radius, cohesion_radius;
  double separation_weight, alignment_weight, cohesion_weight;
  double field_of_view, swirl, clearing, level, crowding;
  double obstacle_radius, obstacle_weight;
  double predator_speed, predator_radius, predator_weight;
  double touch_radius, touch_weight, startle, curiosity;
  bool sketches;
  int residents;
  struct param_vector entrance;
  double sketch_size, sketch_speed;
  param_text body;
  double size, predator_size, beat, glow, sunbeams, color[3], accent[3], predator_color[3];
  double people_strength;
};

extern const struct param_table boids_params_table;
