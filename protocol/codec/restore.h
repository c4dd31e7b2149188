// Undoes the prediction of one tile. It needs no C library: the pages run it too, as WebAssembly.
#pragma once

#include "protocol/codec/predict.h"

struct restoration {
  void *now, *last; // the tile's first samples, which move on by a frame
  bool bytes;
  uint32_t width, height, components;
  size_t pitch; // samples from one row to the next

  const uint8_t *residuals; // the tile's first in the lowest plane
  size_t plane_size;
  int planes;

  int history; // what this tile can use
  struct blend blend;
  // The neighbours: at most one of these three.
  bool previous;
  const struct stencil *stencil;
  const uint32_t *guide;
  uint32_t guide_width;
};

// The words of scratch memory that a tile needs.
size_t restore_scratch_size(uint32_t width, uint32_t components);

void restore_tile(const struct restoration *job, uint32_t *scratch);
