// Which way up a photograph is. Cameras store the pixels as the sensor gave them, and add a tag.
#pragma once

#include "sim/import/image.h"

// EXIF's number from 1 to 8, from a JPEG, PNG, WebP or TIFF file. It is 1 for an upright image, and
// if there is no such tag.
int image_orientation(const struct bytes *file);

static inline bool orientation_is_sideways(int orientation) {
  return orientation > 4;
}

// `out` gets the pixels upright, and from the lowest row up.
void orientation_turn(const struct pixels *pixels, int orientation, uint8_t *out);
