// Two pictures of a camera, one after the other, made small for finding the motion between them.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// Whatever the camera's shape. Each further level has half as many texels a side.
enum { PAIR_COLUMNS = 128, PAIR_ROWS = 96, PAIR_LEVELS = 4 };
enum { PAIR_TEXELS = PAIR_COLUMNS * PAIR_ROWS * (1 + 4 + 16 + 64) / 64 };

// Zero has no picture yet.
struct picture_pair {
  double time;    // of the later one
  double seconds; // between the two, or 0 while there is only one
  bool has_picture, differs;
  uint8_t texels[PAIR_TEXELS][2]; // earlier and later; level after level, each from its top row
};

// The later picture becomes the earlier. `grey` is from its top row down.
void picture_pair_add(struct picture_pair *pair, const uint8_t *grey, int columns, int rows,
                      double time);
