// Values at the corners of cubic cells, in a 3D image.
#pragma once

#include "sim/gpu/kernel.h"

#include <cglm/cglm.h>

enum { FIELD_CELL_LIMIT = 384, FIELD_UNIT = 3 };

struct field {
  int samples[3];
  vec3 origin; // of the first sample, in the world
  float spacing;
  GLuint texture;
};

// Zeros, with `cells` along the box's longest side. Other sides are rounded up to whole cells.
struct field field_create(struct gpu *gpu, const vec3 middle, const vec3 size, int cells);

// A 3D image in GL_R32F, GL_R32UI or GL_RGBA32UI. It starts as zeros.
GLuint field_image(struct gpu *gpu, const int samples[3], GLenum format);

// `values` is [z][y][x].
void field_fill(const struct field *field, const float *values);

// To image unit FIELD_UNIT.
void field_bind(const struct field *field);
