// Undoes the prediction of one tile.
#pragma once

#include "protocol/codec/frame.h"

struct restoration {
  const struct channel_format *format;
  struct predictor predictor; // with the history that this tile can use
  struct tile tile;
  const uint8_t *residuals; // the tile's first in the lowest plane
  size_t plane_size;
  int planes;
  void *now, *last; // the channel's samples, which move on by a frame
};

// The words of scratch memory that a tile needs.
size_t restore_scratch_size(const struct channel_format *format, struct tile tile);

void restore_tile(const struct restoration *job, uint32_t *scratch);
