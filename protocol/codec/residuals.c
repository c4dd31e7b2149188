#include "protocol/codec/residuals.h"

#include "protocol/codec/predict.h"

#include <string.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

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

INLINED void subtract_by_guide(const uint32_t *guide, uint32_t width, size_t first, size_t items,
                               size_t components, const uint32_t *restrict owns,
                               const uint32_t *restrict offers, uint32_t *restrict changes) {
  for (size_t item = first; item < items; item++)
    for (size_t i = item * components; i < (item + 1) * components; i++)
      changes[i] -=
          change_with(owns[i], near_by_guide(offers + i, guide + item * width, width, components));
}

// Eight items at a time, for as many as that takes. Returns their number.
FOR_AVX2 size_t subtract_by_gathering(const uint32_t *guide, size_t items, const uint32_t *owns,
                                      const uint32_t *offers, uint32_t *changes) {
  size_t item = 0;
#ifdef __x86_64__
  for (; item + 8 <= items; item += 8) {
    __m256i terms[8];
    for (size_t k = 0; k < 8; k++) {
      __m256i words = _mm256_loadu_si256((const void *)(guide + (item + k) * USUAL_GUIDE_WIDTH));
      __m256i back = _mm256_sub_epi32(_mm256_setzero_si256(), _mm256_srli_epi32(words, 12));
      __m256i weights = _mm256_srai_epi32(_mm256_slli_epi32(words, 20), 20);
      __m256i near = _mm256_i32gather_epi32((const int *)offers + item + k, back, sizeof *offers);
      terms[k] = _mm256_mullo_epi32(weights, near);
    }
    __m256i low = _mm256_hadd_epi32(_mm256_hadd_epi32(terms[0], terms[1]),
                                    _mm256_hadd_epi32(terms[2], terms[3]));
    __m256i high = _mm256_hadd_epi32(_mm256_hadd_epi32(terms[4], terms[5]),
                                     _mm256_hadd_epi32(terms[6], terms[7]));
    uint32_t sums[8];
    _mm256_storeu_si256((void *)sums, _mm256_add_epi32(_mm256_permute2x128_si256(low, high, 0x20),
                                                       _mm256_permute2x128_si256(low, high, 0x31)));
    for (size_t k = 0; k < 8; k++)
      changes[item + k] -= change_with(owns[item + k], sums[k]);
  }
#else
  (void)guide, (void)items, (void)owns, (void)offers, (void)changes;
#endif
  return item;
}

INLINED struct residual_totals find(const struct section_input *input,
                                    const struct predictor *predictor, struct tile tile,
                                    uint32_t *scratch, uint32_t *residuals, bool avx2) {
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
    if (has_usual_guide(format)) {
      size_t done = avx2 ? subtract_by_gathering(format->guide, count, owns, offers, residuals) : 0;
      subtract_by_guide(format->guide, USUAL_GUIDE_WIDTH, done, count, 1, owns, offers, residuals);
    } else {
      subtract_by_guide(format->guide, format->guide_width, 0, tile.width, components, owns, offers,
                        residuals);
    }
    break;
  case NEIGHBOURS_STENCIL:
    subtract_by_stencil(*predictor, tile, (ptrdiff_t)components, owns, offers, residuals);
  }

  struct residual_totals totals = {0};
  int unused_bits = bytes ? 24 : 0; // bytes wrap at 256
  for (size_t i = 0; i < count; i++) {
    residuals[i] = zigzag((uint32_t)((int32_t)(residuals[i] << unused_bits) >> unused_bits));
    totals.bits |= residuals[i];
    totals.nonzero += residuals[i] != 0;
  }
  return totals;
}

FOR_AVX2 struct residual_totals find_with_avx2(const struct section_input *input,
                                               const struct predictor *predictor, struct tile tile,
                                               uint32_t *scratch, uint32_t *residuals) {
  return find(input, predictor, tile, scratch, residuals, true);
}

struct residual_totals residuals_find(const struct section_input *input,
                                      const struct predictor *predictor, struct tile tile,
                                      uint32_t *scratch, uint32_t *residuals) {
  return vectors_have_avx2() ? find_with_avx2(input, predictor, tile, scratch, residuals)
                             : find(input, predictor, tile, scratch, residuals, false);
}

INLINED void take_plane(const uint32_t *residuals, size_t count, int plane, uint8_t *out) {
  for (size_t i = 0; i < count; i++)
    out[i] = (uint8_t)(residuals[i] >> 8 * plane);
}

FOR_AVX2 void take_plane_with_avx2(const uint32_t *residuals, size_t count, int plane,
                                   uint8_t *out) {
  take_plane(residuals, count, plane, out);
}

void residuals_take_plane(const uint32_t *residuals, size_t count, int plane, uint8_t *out) {
  if (vectors_have_avx2())
    take_plane_with_avx2(residuals, count, plane, out);
  else
    take_plane(residuals, count, plane, out);
}
