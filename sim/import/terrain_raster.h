// A grid as its file gives it, and the reader of each format.
#pragma once

#include "sim/import/terrain.h"

enum map_units { UNITS_UNKNOWN, UNITS_METRES, UNITS_DEGREES };

struct raster {
  struct height_field field; // NaN where there is no data; the cells are not yet set
  bool placed;               // whether the file gives the next two
  double step[2];            // east for each column, and south for each row; either may be negative
  double middle[2];          // east and north
  enum map_units units;
};

// Refuses a size past the limits before it allocates.
bool raster_create(struct raster *raster, double columns, double rows, struct error *error);

// `first` is the middle of the first cell, east and north.
void raster_place(struct raster *raster, const double first[2], const double step[2]);

// Their errors name the file. The caller frees the field, even after a failure.
typedef bool raster_reader(const char *name, struct bytes *file, struct raster *raster,
                           struct error *error);
raster_reader raster_read_ascii, raster_read_hgt, raster_read_png, raster_read_tiff;

// Takes up the world file and the .prj file beside `path`, for what the file itself did not say.
bool raster_read_side_files(const char *path, struct raster *raster, struct error *error);
