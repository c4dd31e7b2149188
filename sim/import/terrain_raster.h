// A grid as its file gives it, and the reader of each format.
#pragma once

#include "sim/import/terrain.h"
#include "sim/import/terrain_units.h"

// A height is value × scale + offset, in the band's own unit or else in the coordinate system's.
struct band {
  double scale, offset;
  double no_data; // NaN if none is named
  double metres;  // in its own unit; 0 if it names none
};

struct raster {
  struct height_field field; // the band's values, or NaN for none; the cells are not yet set
  bool placed;               // whether the file gives the next two
  double step[2];            // east for each column, and south for each row; either may be negative
  double middle[2];          // east and north
  struct map_units units;
  struct band band;
  char doubt[200]; // about the units, for a warning
};

// Refuses a size past the limits before it allocates.
bool raster_create(struct raster *raster, double columns, double rows, struct error *error);

// `first` is the middle of the first cell, east and north.
void raster_place(struct raster *raster, const double first[2], const double step[2]);

// Their errors name the file. The caller frees the field, even after a failure.
typedef bool raster_reader(const char *name, struct bytes *file, struct raster *raster,
                           struct error *error);
raster_reader raster_read_ascii, raster_read_hgt, raster_read_png, raster_read_tiff;

// Takes the points away that are 0 in a TIFF of the grid's size.
raster_reader raster_read_mask;

// GDAL's XML, from a TIFF's tag or an .aux.xml file. What it states replaces what `raster` has. A
// failure changes nothing.
bool raster_read_gdal_xml(const char *text, size_t size, struct raster *raster,
                          struct error *error);

// Takes up the files that GIS programs save beside `path`.
bool raster_read_side_files(const char *path, struct raster *raster, struct error *error);
