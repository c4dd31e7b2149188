// The arithmetic that the encoder and the decoder share. It all wraps at 32 bits, so both sides get
// the same bits whatever the values.
//
// With `last` and `trend` from the earlier frames, each sample offers its neighbours
//   offer = NEAR_CHANGE · change + NEAR_TREND · trend + NEAR_EXCESS · last
// and its own change is predicted from their offers and its own past.
#pragma once

#include "protocol/codec/frame.h"
#include "protocol/codec/vectors.h"
#include "protocol/snapshots/guide.h"

// Waves on a mesh have this, so their loops are unrolled for it.
enum { USUAL_GUIDE_WIDTH = 8 };

INLINED bool has_usual_guide(const struct channel_format *format) {
  return format->guide_width == USUAL_GUIDE_WIDTH && format->components == 1;
}

INLINED uint32_t sample_at(const void *data, size_t index, bool bytes) {
  return bytes ? ((const uint8_t *)data)[index] : ((const uint32_t *)data)[index];
}

INLINED void store_sample(void *data, size_t index, uint32_t value, bool bytes) {
  if (bytes)
    ((uint8_t *)data)[index] = (uint8_t)value;
  else
    ((uint32_t *)data)[index] = value;
}

INLINED uint32_t offer_of(const struct predictor *p, uint32_t change, uint32_t trend,
                          uint32_t last) {
  return (uint32_t)p->blend[NEAR_CHANGE] * change + (uint32_t)p->blend[NEAR_TREND] * trend +
         (uint32_t)p->blend[NEAR_EXCESS] * last;
}

// In 256ths.
INLINED uint32_t own_term(const struct predictor *p, uint32_t trend, uint32_t last) {
  return (uint32_t)p->blend[OWN_TREND] * trend - (uint32_t)p->blend[NEAR_EXCESS] * last;
}

INLINED uint32_t change_alone(uint32_t own) {
  return (uint32_t)((int32_t)(own + 128) >> 8);
}

INLINED uint32_t change_with(uint32_t own, uint32_t near) {
  return (uint32_t)((int32_t)((own << 8) + near + 32768) >> 16);
}

// Below, `offer` points at the sample's own place among its tile's offers.

INLINED uint32_t near_by_guide(const uint32_t *offer, const uint32_t *words, uint32_t width,
                               size_t components) {
  uint32_t sum = 0;
  for (uint32_t k = width; k--;) // the nearest last, as the decoder has only just found it
    sum += (uint32_t)guide_weight(words[k]) * *(offer - guide_distance(words[k]) * components);
  return sum;
}

INLINED uint32_t near_by_stencil(const uint32_t *offer, const int16_t *stencil, ptrdiff_t right,
                                 ptrdiff_t down) {
  uint32_t sum = 0;
  for (int k = 0; k < STENCIL_TAPS; k++)
    sum +=
        (uint32_t)stencil[k] * offer[stencil_offsets[k][0] * right + stencil_offsets[k][1] * down];
  return sum;
}

INLINED bool stencil_fits(uint32_t x, uint32_t y, uint32_t width) {
  return x >= 2 && y >= 2 && x + 1 < width;
}

INLINED uint32_t near_at_edge(const uint32_t *offer, uint32_t x, uint32_t y, ptrdiff_t right,
                              ptrdiff_t down) {
  return ((x ? offer[-right] : 0) + (y ? offer[-down] : 0) - (x && y ? offer[-right - down] : 0))
         << 8;
}

INLINED uint32_t zigzag(uint32_t value) {
  return value << 1 ^ (uint32_t)((int32_t)value >> 31);
}

INLINED uint32_t unzigzag(uint32_t value) {
  return value >> 1 ^ (0 - (value & 1));
}
