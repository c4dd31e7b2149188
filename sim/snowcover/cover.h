// Works out on the GPU where snow lies on a height field, after Nakatani, Fujishiro and Ohno.
#pragma once

#include "sim/geometry/height_field.h"
#include "sim/gpu/kernel.h"
#include "sim/snowcover/params.h"

struct cover_settings {
  enum cover_method method;
  int smoothing;
  double brush;
  double snowline; // FLT_MAX for none
  bool sunny;
  double sun; // degrees
};

struct cover {
  uint32_t columns, rows;
  float middle; // taken off all heights, so that sums of many keep their small differences
  double usual_brush;
  struct cover_settings settings;                 // that `values` holds the result of
  GLuint heights, smoothed, sheltered, diagonals; // images
  GLuint extremes, values;                        // buffers; `values` is the result
  struct kernel *sum_diagonals, *smooth, *sweep, *find_extremes, *finish;
};

void cover_init(struct cover *cover, struct gpu *gpu, const struct height_field *field);

// Runs only the passes that a change of settings calls for. Returns whether there were any.
bool cover_compute(struct cover *cover, const struct cover_settings *settings);
