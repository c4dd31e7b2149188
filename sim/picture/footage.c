#include "sim/picture/footage.h"

#include "sim/import/orientation.h"
#include "sim/picture/params.h"

#include <stb_image_resize.h>

struct footage {
  struct picture_image image;
  double aspect;
};

static bool read_still(const char *path, struct pixels *upright, struct error *error) {
  struct bytes file = {0};
  struct pixels stored;
  bool ok =
      file_read(path, IMAGE_FILE_LIMIT, &file, error) &&
      (image_decode(&file, 4, IMAGE_SIDE_LIMIT, &stored, error) || REFUSE_IN(error, "%s", path));
  if (ok) {
    int orientation = image_orientation(&file);
    bool sideways = orientation_is_sideways(orientation);
    *upright = (struct pixels){allocate((size_t)stored.width * stored.height, 4),
                               sideways ? stored.height : stored.width,
                               sideways ? stored.width : stored.height, 4};
    orientation_turn(&stored, orientation, upright->data);
    free(stored.data);
  }
  bytes_free(&file);
  return ok;
}

struct footage *footage_open(struct simulation *owner, const char *path, int resolution,
                             struct error *error) {
  struct pixels pixels;
  if (!read_still(path, &pixels, error))
    return NULL;
  struct footage *footage = allocate(1, sizeof *footage);
  struct picture_image *image = &footage->image;
  footage->aspect = (double)pixels.width / pixels.height;
  int side =
      resolution ? resolution : SMALLER(LARGER(pixels.width, pixels.height), PICTURE_SIDE_LIMIT);
  picture_size(footage->aspect, side, &image->columns, &image->rows);
  if (image->columns != pixels.width || image->rows != pixels.height) {
    uint8_t *sized = allocate((size_t)image->columns * image->rows, 4);
    stbir_resize_uint8_srgb(pixels.data, pixels.width, pixels.height, 0, sized, image->columns,
                            image->rows, 0, 4, 3, 0);
    free(pixels.data);
    pixels.data = sized;
  }
  picture_image_fill(image, owner->gpu, pixels.data);
  free(pixels.data);
  return footage;
}

void footage_close(struct footage *footage) {
  free(footage);
}

double footage_aspect(const struct footage *footage) {
  return footage->aspect;
}

struct picture_image footage_at(struct footage *footage, double seconds) {
  (void)seconds;
  return footage->image;
}
