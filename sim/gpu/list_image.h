// A long list kept in an image, row after row. Scattered reads from an image are several times
// faster than from a buffer on a software renderer, and go through the texture cache on a GPU.
// Shaders find item i at list_texel(i), from lib/list_image.glsl.
#pragma once

#include "sim/gpu/gpu.h"

enum { LIST_IMAGE_WIDTH = 4096 };

// An item is 1, 2 or 4 words.
struct list_image {
  GLuint texture;
  GLenum format, layout, type;
  int words;
  size_t count;
};

// `format` is GL_R32F, GL_RG32F, GL_RGBA32F or one of their UI kin. With no `data` it starts as
// zeros.
struct list_image list_image_create(struct gpu *gpu, GLenum format, size_t count, const void *data);

// Replaces every item; with zeros if `data` is NULL.
void list_image_fill(const struct list_image *image, const void *data);

void list_image_bind(const struct list_image *image, GLuint unit);
