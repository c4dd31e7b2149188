#include "sim/gpu/list_image.h"

#include "protocol/support/memory.h"

#include <stdlib.h>

static const struct list_image kinds[] = {
    {0, GL_R32F, GL_RED, GL_FLOAT, 1},
    {0, GL_RG32F, GL_RG, GL_FLOAT, 2},
    {0, GL_RGBA32F, GL_RGBA, GL_FLOAT, 4},
    {0, GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, 1},
    {0, GL_RG32UI, GL_RG_INTEGER, GL_UNSIGNED_INT, 2},
    {0, GL_RGBA32UI, GL_RGBA_INTEGER, GL_UNSIGNED_INT, 4},
};

static int row_count(const struct list_image *image) {
  return (int)(image->count / LIST_IMAGE_WIDTH) + 1;
}

struct list_image list_image_create(struct gpu *gpu, GLenum format, size_t count,
                                    const void *data) {
  struct list_image image = kinds[0];
  for (size_t i = 0; i < COUNT_OF(kinds); i++)
    image = kinds[i].format == format ? kinds[i] : image;
  image.count = count;
  image.texture = gpu_texture(gpu, format, LIST_IMAGE_WIDTH, row_count(&image), GL_NEAREST);
  list_image_fill(&image, NULL); // also past the last item
  if (data)
    list_image_fill(&image, data);
  return image;
}

static void upload(const struct list_image *image, int row, int width, int rows, const void *data) {
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, row, width, rows, image->layout, image->type, data);
}

void list_image_fill(const struct list_image *image, const void *data) {
  if (!image->texture)
    return;
  size_t row_size = 4 * (size_t)image->words * LIST_IMAGE_WIDTH;
  int whole_rows = row_count(image) - 1, rest = (int)(image->count % LIST_IMAGE_WIDTH);
  glBindTexture(GL_TEXTURE_2D, image->texture);
  if (!data) {
    void *zeros = allocate((size_t)row_count(image), row_size);
    upload(image, 0, LIST_IMAGE_WIDTH, row_count(image), zeros);
    free(zeros);
    return;
  }
  upload(image, 0, LIST_IMAGE_WIDTH, whole_rows, data);
  upload(image, whole_rows, rest, 1, (const char *)data + (size_t)whole_rows * row_size);
}

void list_image_bind(const struct list_image *image, GLuint unit) {
  glBindImageTexture(unit, image->texture, 0, GL_FALSE, 0, GL_READ_WRITE, image->format);
}
