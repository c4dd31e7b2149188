// What a simulation offers to those that take its picture.
#pragma once

#include "sim/gpu/gpu.h"

#include <stdint.h>

struct picture_layout;

// sRGB and alpha, not premultiplied, with row 0 lowest. The texture is filtered and clamped.
struct picture_image {
  GLuint texture;
  int columns, rows;
  uint64_t version; // rises with every change
};

// From four bytes a texel. It makes the texture the first time.
void picture_image_fill(struct picture_image *image, struct gpu *gpu, const uint8_t *texels);

struct picture_source {
  struct picture_image image;
  const struct picture_layout *layout; // where it lies; NULL if on nothing
};
