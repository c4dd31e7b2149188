// A property of the medium that varies over the surface, from an image or from vertex colours.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/wave/lattice.h"
#include "sim/wave/params.h"

struct medium_map {
  const char *name;  // the parameters are NAME_image and NAME_color
  const char *image; // a path, or empty
  enum color_part part;
  float plain; // the share with neither
};

static inline bool medium_is_given(struct medium_map map) {
  return map.image[0] || map.part != PART_NONE;
}

// Nearly black is black, as a JPEG never quite gets there and a wall needs 0.
static inline float medium_snap(float share) {
  return share < 0.02f ? 0 : share;
}

// Fills a share from 0 to 1 for each point. With both an image and colours it is their product.
bool medium_read(struct medium_map map, const struct simulation *simulation,
                 const struct lattice *lattice, float *shares, struct error *error);
