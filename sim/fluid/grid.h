// Cells laid over the sheet, and the images and kernels that work on them.
#pragma once

#include "sim/gpu/kernel.h"

struct fluid_grid {
  int columns, rows;
  double spacing[2];
  bool wraps;
};

struct fluid_image {
  GLuint texture;
  GLenum format; // GL_R32F, GL_RG32F or GL_RGBA32F
  int width, height;
};

// `resolution` cells along the longer side, as nearly square as can be, and at least 4 each way.
struct fluid_grid fluid_grid_over(const float size[2], int resolution, bool wraps);

// With no `data`, these give zeros.
struct fluid_image fluid_image_create(struct gpu *gpu, GLenum format, int width, int height,
                                      const float *data);
void fluid_image_fill(const struct fluid_image *image, const float *data);
void fluid_image_read(const struct fluid_image *image, float *data);

// Binds it for filtered reads.
void fluid_image_sample(const struct fluid_image *image, GLuint unit);

// Binds images to units 0, 1, ...
#define BIND_IMAGES(...)                                                \
  fluid_images_bind((const struct fluid_image[]){__VA_ARGS__},          \
                    sizeof((const struct fluid_image[]){__VA_ARGS__}) / \
                        sizeof(struct fluid_image))
void fluid_images_bind(const struct fluid_image *images, size_t count);

// Tells a kernel that includes fluid/grid.glsl about the grid.
void fluid_grid_describe(const struct fluid_grid *grid, struct kernel *kernel);

// The same, and runs it once for each cell.
void fluid_grid_run(const struct fluid_grid *grid, struct kernel *kernel, const GLuint *buffers,
                    size_t buffer_count);
