// Images from users' files: PNG, JPEG, WebP, BMP, TGA, GIF, PSD and PNM.
#pragma once

#include "protocol/support/bytes.h"
#include "protocol/support/error.h"

enum {
  IMAGE_FILE_LIMIT = 128000000, // bytes
  IMAGE_SIDE_LIMIT = 16384,     // pixels
  TEXTURE_SIDE_LIMIT = 4096,    // what every browser can take
};

// Eight bits a channel, from the top row down. Release `data` with free().
struct pixels {
  uint8_t *data;
  int width, height, channels;
};

// stb reserves whatever a PNG's chunk claims to hold, up to gigabytes, before it reads it.
bool image_check_lengths(const struct bytes *file, struct error *error);

// With `channels` 0, as many as the file has. A side over `side_limit` is refused before decoding.
bool image_decode(const struct bytes *file, int channels, int side_limit, struct pixels *pixels,
                  struct error *error);
bool image_read(const char *path, int channels, int side_limit, struct pixels *pixels,
                struct error *error);

// In that shape, with `side` pixels along the longer side.
void image_size(double aspect, int side, int *width, int *height);

// For a size that a `resolution` has led to, before any memory is taken for it.
bool picture_size_fits(int width, int height, struct error *error);

// Replaces the contents of `file`.
void image_encode(const struct pixels *pixels, bool jpeg, struct bytes *file);

// Leaves `file`, which decodes to `pixels`, a PNG or JPEG of at most TEXTURE_SIDE_LIMIT a side.
// `pixels` then has that size too.
void image_make_fit_for_web(struct bytes *file, struct pixels *pixels);

bool image_read_for_web(const char *path, struct bytes *file, struct error *error);
