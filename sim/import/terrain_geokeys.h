// The units that GeoTIFF's keys state: outright, by a coordinate system's code, or in a citation.
#pragma once

#include "sim/import/terrain_raster.h"

#include <stdint.h>

struct tag {
  const void *values;
  uint32_t count; // 0 if it is missing or of another type
};

// Takes the tags with the keys, their doubles and their text. Returns whether they name a system of
// heights.
bool geokeys_read(struct tag keys, struct tag doubles, struct tag text, struct raster *raster);
