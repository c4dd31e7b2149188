// Writes one known terrain in each format, for tests.
#pragma once

#include "sim/import/terrain.h"
#include "tests/support/testing.h"

enum { KNOWN_COLUMNS = 37, KNOWN_ROWS = 21 };

// Whole metres from 100 to 3,000, with no symmetry.
int known_height(uint32_t column, uint32_t row);

struct tiff_options {
  const char *mode; // "w", "wb" for big-endian, "w8" for BigTIFF
  int format, bits, compression, predictor;
  bool tiled;
  const char *no_data; // put at column 5 of row 7
  int model, height_units;
  double step[2], north;
};

struct path known_ascii(const char *name);
struct path known_png(const char *name);
struct path known_tiff(const char *name, struct tiff_options options);

// A square of `side` points.
struct path known_hgt(const char *name, uint32_t side);
