// The tags by which GeoTIFF and GDAL say where a TIFF lies and what its values mean.
#pragma once

#include "sim/import/terrain_raster.h"

#include <tiffio.h>

// A height in metres is value × scale + offset.
struct height_coding {
  double scale, offset;
  double no_data; // NaN if none is named
};

// Places `raster`, whose field must exist, if the tags tell how.
bool geotags_read(TIFF *tiff, struct raster *raster, struct height_coding *coding,
                  struct error *error);
