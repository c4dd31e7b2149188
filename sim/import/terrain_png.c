// Grey PNG images, whose values are metres. Transparent pixels have no data.
#include "sim/import/image.h"
#include "sim/import/terrain_raster.h"

#include <math.h>
#include <stb_image.h>
#include <stdlib.h>
#include <string.h>

static bool take_heights(const uint16_t *pixel, int channels, float divisor,
                         struct height_field *field, struct error *error) {
  for (size_t i = 0; i < height_field_count(field); i++, pixel += channels) {
    bool clear = channels % 2 == 0 && !pixel[channels - 1];
    if (!clear && channels >= 3 && (pixel[0] != pixel[1] || pixel[0] != pixel[2]))
      return REFUSE(error, ERROR_BAD_FILE,
                    "it is a colour picture; a terrain is grey, best with 16 bits");
    field->heights[i] = clear ? NAN : (float)pixel[0] / divisor;
  }
  return true;
}

bool raster_read_png(const char *name, struct bytes *file, struct raster *raster,
                     struct error *error) {
  int width, height, channels, size = (int)file->size;
  if (size < 4 || memcmp(file->data, "\x89PNG", 4) != 0 ||
      !stbi_info_from_memory(file->data, size, &width, &height, &channels))
    return REFUSE(error, ERROR_BAD_FILE, "%s: it is not a PNG image, or its header is damaged",
                  name);
  if (!raster_create(raster, width, height, error) || !image_check_lengths(file, error))
    return REFUSE_IN(error, "%s", name);
  // Asking for alpha turns a transparent grey, which the header does not show, into a channel.
  int wanted = channels <= 2 ? 2 : 4;
  uint16_t *pixels = stbi_load_16_from_memory(file->data, size, &width, &height, &channels, wanted);
  if (!pixels)
    return REFUSE(error, ERROR_BAD_FILE, "%s: it is damaged or cut short (%s)", name,
                  stbi_failure_reason());
  float divisor = stbi_is_16_bit_from_memory(file->data, size) ? 1 : 257;
  bool ok = take_heights(pixels, wanted, divisor, &raster->field, error);
  free(pixels);
  return ok || REFUSE_IN(error, "%s", name);
}
