// The tags by which GeoTIFF and GDAL say where a TIFF lies and what its values mean.
#pragma once

#include "sim/import/terrain_raster.h"

#include <tiffio.h>

// Gives `raster`, whose field must exist, the place, units and band that the tags state.
bool geotags_read(TIFF *tiff, struct raster *raster, struct error *error);
