// The arithmetic that the encoder and the decoder share. It all wraps at 32 bits, so both sides get
// the same bits whatever the values. docs/protocol.md specifies it.
//
// With `last` and `trend` from the earlier frames, each sample offers its neighbours
//   offer = near_change · change + near_trend · trend + near_excess · last
// and its own change is predicted from their offers and its own past.
#pragma once

#include "protocol/codec/vectors.h"
#include "protocol/snapshots/guide.h"

#include <stddef.h>

// These two are in 256ths, and laid out as in a section's header.
struct blend {
  int16_t own_trend, near_change, near_trend, near_excess;
};

struct stencil {
  int16_t west, north, north_west, north_east, far_west, far_north;
};

// For where the fitted one does not lie within the tile. What lies outside offers 0.
static const struct stencil edge_stencil = {256, 256, -256};

// Waves on a mesh have this, so their loops are unrolled for it.
enum { USUAL_GUIDE_WIDTH = 8 };

INLINED uint32_t sample_at(const void *data, size_t index, bool bytes) {
  return bytes ? ((const uint8_t *)data)[index] : ((const uint32_t *)data)[index];
}

INLINED void store_sample(void *data, size_t index, uint32_t value, bool bytes) {
  if (bytes)
    ((uint8_t *)data)[index] = (uint8_t)value;
  else
    ((uint32_t *)data)[index] = value;
}

// If not, neighbours need not be looked at.
INLINED bool blend_makes_offers(struct blend blend) {
  return blend.near_change || blend.near_trend || blend.near_excess;
}

INLINED bool stencil_fits(uint32_t x, uint32_t y, uint32_t width) {
  return x >= 2 && y >= 2 && x + 1 < width;
}

// `offer` points at the sample's own place among the list's offers.
INLINED uint32_t near_by_guide(const uint32_t *offer, const uint32_t *words, uint32_t width,
                               size_t components) {
  uint32_t sum = 0;
  for (uint32_t k = width; k--;) // the nearest last, as the decoder has only just found it
    sum += (uint32_t)guide_weight(words[k]) * *(offer - guide_distance(words[k]) * components);
  return sum;
}
