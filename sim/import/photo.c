#include "sim/import/photo.h"

#include "protocol/support/memory.h"
#include "sim/import/orientation.h"

#include <math.h>
#include <stb_image_resize.h>
#include <stdlib.h>

static void shrink(struct pixels *pixels, int side) {
  double scale = (double)side / LARGER(pixels->width, pixels->height);
  if (scale >= 1)
    return;
  int width = (int)fmax(round(pixels->width * scale), 1);
  int height = (int)fmax(round(pixels->height * scale), 1);
  uint8_t *data = allocate((size_t)width * height, 4);
  stbir_resize_uint8_generic(pixels->data, pixels->width, pixels->height, 0, data, width, height, 0,
                             4, 3, 0, STBIR_EDGE_CLAMP, STBIR_FILTER_BOX, STBIR_COLORSPACE_LINEAR,
                             NULL);
  free(pixels->data);
  *pixels = (struct pixels){data, width, height, 4};
}

bool photo_decode(const struct bytes *file, int side, struct photo *photo, struct error *error) {
  struct pixels stored;
  if (!image_decode(file, 4, IMAGE_SIDE_LIMIT, &stored, error))
    return false;
  shrink(&stored, side);
  int orientation = image_orientation(file);
  bool sideways = orientation_is_sideways(orientation);
  size_t width = (size_t)(sideways ? stored.height : stored.width),
         height = (size_t)(sideways ? stored.width : stored.height);
  uint8_t *upright = allocate(width * height, 4);
  orientation_turn(&stored, orientation, upright);
  *photo = (struct photo){allocate(width * height, sizeof *photo->pixels), (int)width, (int)height};
  for (size_t y = 0; y < height; y++)
    for (size_t i = 0; i < 4 * width; i++)
      photo->pixels[y * width + i / 4][i % 4] =
          (float)upright[4 * (height - 1 - y) * width + i] / 255;
  free(upright);
  free(stored.data);
  return true;
}

// Alpha is here the weight of what is known. The rest of each pixel comes from a copy of half the
// size, which has been filled in the same way.
static void fill_from_coarser(struct photo *fine) {
  if (fine->width == 1 && fine->height == 1) {
    for (int k = 0; k < 4 && fine->pixels[0][3] == 0; k++)
      fine->pixels[0][k] = 1;
    return;
  }
  int width = (fine->width + 1) / 2, height = (fine->height + 1) / 2;
  struct photo coarse = {allocate((size_t)width * height, sizeof *coarse.pixels), width, height};
  for (int i = 0; i < fine->width * fine->height; i++) {
    float *from = fine->pixels[i];
    float *to = coarse.pixels[i / fine->width / 2 * width + i % fine->width / 2];
    to[3] += from[3];
    for (int k = 0; k < 3 && from[3] > 0; k++)
      to[k] += (from[k] - to[k]) * from[3] / to[3];
  }
  fill_from_coarser(&coarse);
  for (int i = 0; i < fine->width * fine->height; i++) {
    if (fine->pixels[i][3] > 0)
      continue;
    int x = i % fine->width, y = i / fine->width;
    int columns[2] = {x / 2, CLAMPED(x / 2 + x % 2 * 2 - 1, 0, width - 1)};
    int rows[2] = {y / 2 * width, CLAMPED(y / 2 + y % 2 * 2 - 1, 0, height - 1) * width};
    for (int k = 0; k < 3; k++)
      fine->pixels[i][k] =
          (9 * coarse.pixels[rows[0] + columns[0]][k] + 3 * coarse.pixels[rows[0] + columns[1]][k] +
           3 * coarse.pixels[rows[1] + columns[0]][k] + coarse.pixels[rows[1] + columns[1]][k]) /
          16;
  }
  free(coarse.pixels);
}

struct photo photo_fill_in(const struct photo *photo, const struct mask *known) {
  struct photo filled = {duplicate(photo->pixels, mask_size(known), sizeof *photo->pixels),
                         photo->width, photo->height};
  for (size_t i = 0; i < mask_size(known); i++)
    filled.pixels[i][3] = known->in[i];
  fill_from_coarser(&filled);
  return filled;
}

// `line` is a copy of the values, with `radius` more at each end.
static float filter_one(const float *line, int radius, enum photo_filter filter) {
  float result = line[0];
  for (int k = 1; k <= 2 * radius; k++)
    result = filter == FILTER_MEAN   ? result + line[k]
             : filter == FILTER_MOST ? LARGER(result, line[k])
                                     : SMALLER(result, line[k]);
  return filter == FILTER_MEAN ? result / (float)(2 * radius + 1) : result;
}

void photo_filter(float *values, int width, int height, int radius, enum photo_filter filter) {
  float *line = allocate((size_t)LARGER(width, height) + 2 * (size_t)radius, sizeof *line);
  for (int pass = 0; pass < height + width; pass++) {
    bool across = pass < height;
    ptrdiff_t length = across ? width : height, stride = across ? 1 : width;
    float *first = values + (across ? pass * width : pass - height);
    for (ptrdiff_t i = -radius; i < length + radius; i++)
      line[i + radius] = first[CLAMPED(i, 0, length - 1) * stride];
    for (ptrdiff_t i = 0; i < length; i++)
      first[i * stride] = filter_one(line + i, radius, filter);
  }
  free(line);
}
