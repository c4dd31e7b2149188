#include "sim/fluid/grid.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>

enum { FEWEST_CELLS = 4 };

struct fluid_grid fluid_grid_over(const float size[2], int resolution, bool wraps) {
  double per_metre = resolution / (double)fmaxf(size[0], size[1]);
  int columns = (int)fmax(round(size[0] * per_metre), FEWEST_CELLS);
  int rows = (int)fmax(round(size[1] * per_metre), FEWEST_CELLS);
  return (struct fluid_grid){
      columns, rows, {(double)size[0] / columns, (double)size[1] / rows}, wraps};
}

static GLenum layout_of(const struct fluid_image *image) {
  return image->format == GL_R32F ? GL_RED : image->format == GL_RG32F ? GL_RG : GL_RGBA;
}

struct fluid_image fluid_image_create(struct gpu *gpu, GLenum format, int width, int height,
                                      const float *data) {
  struct fluid_image image = {gpu_texture(gpu, format, width, height, GL_LINEAR), format, width,
                              height};
  fluid_image_fill(&image, data);
  return image;
}

void fluid_image_fill(const struct fluid_image *image, const float *data) {
  if (!image->texture)
    return;
  float *zeros = data ? NULL : allocate((size_t)image->width * image->height, 4 * sizeof *zeros);
  glBindTexture(GL_TEXTURE_2D, image->texture);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, image->width, image->height, layout_of(image), GL_FLOAT,
                  data ? data : zeros);
  free(zeros);
}

void fluid_image_read(const struct fluid_image *image, float *data) {
  glBindTexture(GL_TEXTURE_2D, image->texture);
  glGetTexImage(GL_TEXTURE_2D, 0, layout_of(image), GL_FLOAT, data);
}

void fluid_image_sample(const struct fluid_image *image, GLuint unit) {
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(GL_TEXTURE_2D, image->texture);
  glActiveTexture(GL_TEXTURE0);
}

void fluid_images_bind(const struct fluid_image *images, size_t count) {
  for (GLuint unit = 0; unit < count; unit++)
    glBindImageTexture(unit, images[unit].texture, 0, GL_FALSE, 0, GL_READ_WRITE,
                       images[unit].format);
}

void fluid_grid_describe(const struct fluid_grid *grid, struct kernel *kernel) {
  kernel_set(kernel, "cells", grid->columns, grid->rows);
  kernel_set(kernel, "wraps", grid->wraps);
}

void fluid_grid_run(const struct fluid_grid *grid, struct kernel *kernel, const GLuint *buffers,
                    size_t buffer_count) {
  fluid_grid_describe(grid, kernel);
  kernel_run_grid(kernel, (uint32_t)grid->columns, (uint32_t)grid->rows, 1, buffers, buffer_count);
}
