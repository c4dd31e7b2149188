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

enum { PICTURE_SHEET_LIMIT = 3 };

// An opaque picture in several textures, such as a fluid's dye. Each taker gets a copy of its own.
struct picture_sheets {
  int count, columns, rows; // the size is the first one's
  const GLuint *textures[PICTURE_SHEET_LIMIT];
  // The coordinates and the sheet of the place within `reach` of a point in the world, if any.
  bool (*find)(const void *context, const float point[3], float reach, float found[3]);
  const void *context;
};

struct picture_source {
  struct picture_image image;
  const struct picture_layout *layout; // where it lies; NULL if on nothing
  struct picture_sheets sheets;        // in place of those two
};
