#include "tests/gpu/picture_testing.h"

#include <stdio.h>

struct test_picture test_picture(struct scene *scene, const char *simulation) {
  char name[128];
  snprintf(name, sizeof name, "%s.picture", simulation);
  float(*texels)[4] = test_channel(scene, name, NULL);
  const struct channel_format *format = &scene_find_channel(scene, name)->format;
  return (struct test_picture){(int)format->columns, (int)format->rows, texels};
}

const float *test_texel(const struct test_picture *picture, double u, double v) {
  return picture->texels[(int)(v * picture->rows) * picture->columns + (int)(u * picture->columns)];
}

struct bytes quartered_image(int width, int height, bool jpeg) {
  struct pixels pixels = {allocate((size_t)width * height, 4), width, height, 4};
  for (int i = 0; i < width * height; i++) {
    int quarter = (i % width >= width / 2) + 2 * (i / width >= height / 2);
    if (quarter < 3)
      pixels.data[4 * i + quarter] = pixels.data[4 * i + 3] = 255;
  }
  struct bytes file = {0};
  image_encode(&pixels, jpeg, &file);
  free(pixels.data);
  return file;
}

struct path quartered_png(const char *name, int width, int height) {
  struct bytes file = quartered_image(width, height, false);
  struct path path = scratch_file(name, file.data, file.size);
  bytes_free(&file);
  return path;
}
