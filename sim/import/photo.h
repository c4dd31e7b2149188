// A picture as floats, for finding a drawing in it.
#pragma once

#include "protocol/support/bytes.h"
#include "protocol/support/error.h"
#include "sim/geometry/mask.h"

// Red, green, blue and alpha as the file has them, from 0 to 1, from the top row down.
struct photo {
  float (*pixels)[4];
  int width, height;
};

// Upright, as its Exif data says, and shrunk to at most `side` pixels. The caller frees the pixels.
bool photo_decode(const struct bytes *file, int side, struct photo *photo, struct error *error);

// A copy in which the pixels that are not `known` blend smoothly between those that are. It is
// white if none are.
struct photo photo_fill_in(const struct photo *photo, const struct mask *known);

enum photo_filter { FILTER_LEAST, FILTER_MOST, FILTER_MEAN };

// Replaces each value of a grid with the least, the most or the mean in a square round it.
void photo_filter(float *values, int width, int height, int radius, enum photo_filter filter);
