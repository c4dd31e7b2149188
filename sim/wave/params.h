#pragma once

#include "sim/params/param.h"

enum wave_method { WAVE_MESH, WAVE_ATLAS };

// Which part of the vertex colours a property of the medium follows.
enum color_part { PART_NONE, PART_RED, PART_GREEN, PART_BLUE };

struct wave_params {
  int method, resolution, sample_limit, bits, touch_rings;
  double speed, damping, restore, range;
  bool correction;
  param_text speed_image, damping_image;
  int speed_color, damping_color;
  double absorption;
  param_text picture;
  double picture_strength;
  double touch_radius, touch_strength, press_size, people_strength;
  double rain, rain_reach, rain_strength, splash;
  double relief, height_limit, glow, crest[3], afterglow[3];
};

extern const struct param_table wave_params_table;
