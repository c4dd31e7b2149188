// Elevation grids from users' files: ESRI ASCII, GeoTIFF, SRTM .hgt and PNG.
#pragma once

#include "protocol/support/bytes.h"
#include "protocol/support/error.h"
#include "sim/geometry/height_field.h"

enum {
  TERRAIN_FILE_LIMIT = 400000000, // bytes
  TERRAIN_SIDE_LIMIT = 16000,     // points; every OpenGL 4.3 device takes that, with a margin
  TERRAIN_POINT_LIMIT = 26000000,
};

// What was done to the file's contents.
struct terrain_notes {
  size_t filled;   // points that had no data
  bool in_degrees; // the cell size
};

// By its extension.
bool is_terrain_file(const char *path);

// Gives finite heights and cells in metres. `notes` may be NULL. On failure there is nothing to
// free.
bool terrain_import(const char *path, struct height_field *field, struct terrain_notes *notes,
                    struct error *error);

// The same for a file in memory, which it may change. `name` picks the format and goes into
// messages. No other file is opened.
bool terrain_parse(const char *name, struct bytes *file, struct height_field *field,
                   struct terrain_notes *notes, struct error *error);
