#include "sim/import/image.h"

#include "protocol/snapshots/channel_format.h"
#include "protocol/support/file.h"
#include "protocol/support/memory.h"

#include <math.h>
#include <stb_image.h>
#include <stb_image_resize.h>
#include <stb_image_write.h>
#include <stdlib.h>
#include <string.h>
#include <webp/decode.h>

enum { JPEG_QUALITY = 92 };

static bool starts_with(const struct bytes *image, const char *magic) {
  return image->size >= strlen(magic) && !memcmp(image->data, magic, strlen(magic));
}

bool image_check_lengths(const struct bytes *file, struct error *error) {
  enum { SIGNATURE_SIZE = 8, AROUND_A_CHUNK = 12 };
  if (!starts_with(file, "\x89PNG"))
    return true;
  for (size_t at = SIGNATURE_SIZE; at + 8 <= file->size;) {
    const uint8_t *chunk = file->data + at;
    size_t length = (size_t)chunk[0] << 24 | chunk[1] << 16 | chunk[2] << 8 | chunk[3];
    if (!memcmp(chunk + 4, "IEND", 4))
      break;
    if (length > file->size - at - 8)
      return REFUSE(error, ERROR_BAD_FILE,
                    "it is damaged or cut short: the chunk at byte %zu runs past its end", at);
    at += AROUND_A_CHUNK + length;
  }
  return true;
}

static bool is_webp(const struct bytes *file, WebPBitstreamFeatures *features) {
  return starts_with(file, "RIFF") &&
         WebPGetFeatures(file->data, file->size, features) == VP8_STATUS_OK;
}

// Grey is taken from green.
static bool decode_webp(const struct bytes *file, struct pixels *pixels, struct error *error) {
  size_t count = (size_t)pixels->width * pixels->height;
  uint8_t *data = allocate(count, 4);
  if (!WebPDecodeRGBAInto(file->data, file->size, data, 4 * count, 4 * pixels->width)) {
    free(data);
    return REFUSE(error, ERROR_BAD_FILE, "it is damaged, cut short or animated");
  }
  int channels = pixels->channels;
  for (size_t i = 0; i < count; i++)
    for (int k = 0; k < channels; k++)
      data[i * channels + k] = data[4 * i + (channels < 3 ? 1 + 2 * k : k)];
  pixels->data = data;
  return true;
}

bool image_decode(const struct bytes *file, int channels, int side_limit, struct pixels *pixels,
                  struct error *error) {
  *pixels = (struct pixels){0};
  WebPBitstreamFeatures features;
  bool webp = is_webp(file, &features);
  if (webp)
    *pixels = (struct pixels){NULL, features.width, features.height,
                              channels ? channels : 3 + !!features.has_alpha};
  else if (!stbi_info_from_memory(file->data, (int)file->size, &pixels->width, &pixels->height,
                                  &pixels->channels))
    return REFUSE(error, ERROR_BAD_FILE,
                  "it is not a PNG, JPEG, WebP, BMP, TGA, GIF, PSD or PNM image");
  if (LARGER(pixels->width, pixels->height) > side_limit)
    return REFUSE(error, ERROR_TOO_LARGE, "its %d × %d pixels are over the limit of %d a side",
                  pixels->width, pixels->height, side_limit);
  if (webp)
    return decode_webp(file, pixels, error);
  if (!image_check_lengths(file, error))
    return false;
  pixels->data = stbi_load_from_memory(file->data, (int)file->size, &pixels->width, &pixels->height,
                                       &pixels->channels, channels);
  pixels->channels = channels ? channels : pixels->channels;
  return pixels->data ||
         REFUSE(error, ERROR_BAD_FILE, "it is damaged or cut short (%s)", stbi_failure_reason());
}

bool image_read(const char *path, int channels, int side_limit, struct pixels *pixels,
                struct error *error) {
  struct bytes file = {0};
  bool ok =
      file_read(path, IMAGE_FILE_LIMIT, &file, error) &&
      (image_decode(&file, channels, side_limit, pixels, error) || REFUSE_IN(error, "%s", path));
  bytes_free(&file);
  return ok;
}

bool picture_size_fits(int width, int height, struct error *error) {
  return width * height <= PICTURE_TEXEL_LIMIT ||
         REFUSE(error, ERROR_TOO_LARGE, "resolution: a picture may have %d texels; lower it",
                PICTURE_TEXEL_LIMIT);
}

void image_size(double aspect, int side, int *width, int *height) {
  *width = (int)fmax(round(side * fmin(aspect, 1)), 1);
  *height = (int)fmax(round(side / fmax(aspect, 1)), 1);
}

static struct pixels shrink(const struct pixels *large) {
  struct pixels small = {.channels = large->channels};
  image_size((double)large->width / large->height, TEXTURE_SIDE_LIMIT, &small.width, &small.height);
  small.data = allocate((size_t)small.width * small.height, small.channels);
  int alpha = small.channels % 2 ? STBIR_ALPHA_CHANNEL_NONE : small.channels - 1;
  stbir_resize_uint8_srgb(large->data, large->width, large->height, 0, small.data, small.width,
                          small.height, 0, small.channels, alpha, 0);
  return small;
}

static void append_encoded(void *image, void *data, int size) {
  bytes_append(image, data, (size_t)size);
}

void image_encode(const struct pixels *pixels, bool jpeg, struct bytes *image) {
  image->size = 0;
  if (jpeg)
    stbi_write_jpg_to_func(append_encoded, image, pixels->width, pixels->height, pixels->channels,
                           pixels->data, JPEG_QUALITY);
  else
    stbi_write_png_to_func(append_encoded, image, pixels->width, pixels->height, pixels->channels,
                           pixels->data, 0);
}

void image_make_fit_for_web(struct bytes *file, struct pixels *pixels) {
  bool jpeg = starts_with(file, "\xff\xd8"),
       large = LARGER(pixels->width, pixels->height) > TEXTURE_SIDE_LIMIT;
  if (large) {
    struct pixels small = shrink(pixels);
    free(pixels->data);
    *pixels = small;
  }
  enum { LOSSY = 1 };
  WebPBitstreamFeatures features;
  bool photograph = is_webp(file, &features) && features.format == LOSSY && !features.has_alpha;
  if (large || (!jpeg && !starts_with(file, "\x89PNG")))
    image_encode(pixels, jpeg || photograph, file);
}

bool image_read_for_web(const char *path, struct bytes *file, struct error *error) {
  struct pixels pixels;
  if (!file_read(path, IMAGE_FILE_LIMIT, file, error) ||
      !(image_decode(file, 0, IMAGE_SIDE_LIMIT, &pixels, error) || REFUSE_IN(error, "%s", path))) {
    bytes_free(file);
    return false;
  }
  image_make_fit_for_web(file, &pixels);
  free(pixels.data);
  return true;
}
