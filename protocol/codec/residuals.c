#include "protocol/codec/residuals.h"

#include "protocol/codec/predict.h"

#include <string.h>

// Unlike the decoder, the encoder knows every sample, so each pass is a plain loop over arrays.

INLINED void read_row(const struct section_input *input, struct predictor p, size_t first,
                      size_t count, bool bytes, uint32_t *restrict changes, uint32_t *restrict owns,
                      uint32_t *restrict offers) {
  const void *now = input->now, *lasts = input->last ? input->last : now;
  const void *befores = input->before ? input->before : lasts;
  uint32_t keep = input->last ? UINT32_MAX : 0;
  for (size_t i = 0; i < count; i++) {
    uint32_t last = sample_at(lasts, first + i, bytes) & keep;
    uint32_t trend = last - (sample_at(befores, first + i, bytes) & keep);
    changes[i] = sample_at(now, first + i, bytes) - last;
    owns[i] = own_term(&p, trend, last);
    offers[i] = offer_of(&p, changes[i], trend, last);
  }
}

INLINED void subtract_by_stencil(struct predictor p, struct tile tile, ptrdiff_t right,
                                 const uint32_t *restrict owns, const uint32_t *restrict offers,
                                 uint32_t *restrict changes) {
  ptrdiff_t down = right * tile.width;
  for (uint32_t y = 0; y < tile.height; y++) {
    for (uint32_t x = 0; x < tile.width;) {
      ptrdiff_t i = y * down + x * right;
      if (stencil_fits(x, y, tile.width)) {
        for (x = tile.width - 1; i < (y + 1) * down - right; i++)
          changes[i] -= change_with(owns[i], near_by_stencil(offers + i, p.stencil, right, down));
        continue;
      }
      for (ptrdiff_t end = i + right; i < end; i++)
        changes[i] -= change_with(owns[i], near_at_edge(offers + i, x, y, right, down));
      x++;
    }
  }
}

INLINED void subtract_by_guide(const uint32_t *guide, uint32_t width, size_t items,
                               size_t components, const uint32_t *restrict owns,
                               const uint32_t *restrict offers, uint32_t *restrict changes) {
  for (size_t item = 0; item < items; item++)
    for (size_t i = item * components; i < (item + 1) * components; i++)
      changes[i] -=
          change_with(owns[i], near_by_guide(offers + i, guide + item * width, width, components));
}

VECTORISED uint32_t residuals_find(const struct section_input *input,
                                   const struct predictor *predictor, struct tile tile,
                                   uint32_t *scratch, uint32_t *residuals) {
  const struct channel_format *format = input->format;
  bool bytes = format->type == SAMPLE_BYTE;
  size_t components = format->components, row = tile.width * components, count = row * tile.height;
  uint32_t *owns = scratch, *offers = scratch + count;
  for (size_t y = 0; y < tile.height; y++) {
    size_t first = ((tile.y + y) * format->columns + tile.x) * components, at = y * row;
    if (bytes)
      read_row(input, *predictor, first, row, true, residuals + at, owns + at, offers + at);
    else
      read_row(input, *predictor, first, row, false, residuals + at, owns + at, offers + at);
  }

  switch (predictor->neighbours) {
  case NEIGHBOURS_NONE:
    for (size_t i = 0; i < count; i++)
      residuals[i] -= change_alone(owns[i]);
    break;
  case NEIGHBOURS_PREVIOUS:
    memcpy(offers, residuals, count * sizeof *offers);
    for (size_t i = components; i < count; i++)
      residuals[i] -= offers[i - components];
    break;
  case NEIGHBOURS_GUIDE:
    if (format->guide_width == 8 && components == 1) // the usual case, unrolled
      subtract_by_guide(format->guide, 8, tile.width, 1, owns, offers, residuals);
    else
      subtract_by_guide(format->guide, format->guide_width, tile.width, components, owns, offers,
                        residuals);
    break;
  case NEIGHBOURS_STENCIL:
    subtract_by_stencil(*predictor, tile, (ptrdiff_t)components, owns, offers, residuals);
  }

  uint32_t all = 0;
  int unused_bits = bytes ? 24 : 0; // bytes wrap at 256
  for (size_t i = 0; i < count; i++)
    all |= residuals[i] = zigzag((uint32_t)((int32_t)(residuals[i] << unused_bits) >> unused_bits));
  return all;
}

VECTORISED void residuals_take_plane(const uint32_t *residuals, size_t count, int plane,
                                     uint8_t *out) {
  for (size_t i = 0; i < count; i++)
    out[i] = (uint8_t)(residuals[i] >> 8 * plane);
}
