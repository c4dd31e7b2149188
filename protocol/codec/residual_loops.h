// Unlike the decoder, the encoder knows every sample, so it fills its lanes throughout. residuals.c
// and residuals_avx2.c each compile this once.
#pragma once

#include "protocol/codec/lanes.h"
#include "protocol/codec/residuals.h"
#include "protocol/codec/weights.h"

#include <string.h>

// A row's offers are found a row early, so that they have reached the cache when they are read.
enum { RING_ROWS = 4 };

// A missing frame is stood in for by another, with a weight of 0.
struct frames {
  const void *now, *last, *before;
  size_t count; // samples
  bool bytes;
  lanes keep_last, own_last, own_before, offer_now, offer_last, offer_before;
};

INLINED struct frames frames_of(const struct prediction *prediction, bool bytes) {
  const struct section_input *input = &prediction->input;
  struct blend blend = blend_of(&prediction->predictor);
  const void *last = input->last ? input->last : input->now;
  int past = input->last != NULL, trend = input->before != NULL;
  return (struct frames){
      input->now,
      last,
      input->before ? input->before : last,
      (size_t)input->item_count * input->format->components,
      bytes,
      all_lanes(-past),
      all_lanes(trend * blend.own_trend - past * blend.near_excess),
      all_lanes(-trend * blend.own_trend),
      all_lanes(blend.near_change),
      all_lanes(trend * blend.near_trend + past * (blend.near_excess - blend.near_change)),
      all_lanes(-trend * blend.near_trend)};
}

// Below, `left` is how many samples are wanted. Loops pass LANE_COUNT until their last turn, which
// removes the checks.
INLINED lanes load(const struct frames *frames, const void *frame, size_t index, size_t left) {
  return load_samples(frame, index, left < LANE_COUNT ? frames->count - index : LANE_COUNT,
                      frames->bytes);
}

INLINED lanes offers_at(const struct frames *frames, size_t index, size_t left) {
  return frames->offer_now * load(frames, frames->now, index, left) +
         frames->offer_last * load(frames, frames->last, index, left) +
         frames->offer_before * load(frames, frames->before, index, left);
}

INLINED void find_offers(const struct frames *frames, size_t first, size_t count,
                         uint32_t *offers) {
  size_t i = 0;
  for (; i + LANE_COUNT <= count; i += LANE_COUNT)
    store_words(offers + i, offers_at(frames, first + i, LANE_COUNT));
  if (i < count)
    store_words(offers + i, offers_at(frames, first + i, count - i));
}

// Lanes beyond the `left` samples are 0.
INLINED lanes zigzag(const struct frames *frames, lanes misses, size_t left) {
  if (frames->bytes) // they wrap at 256
    misses = shift_down(misses << 24, 24);
  if (left < LANE_COUNT)
    misses &= (lanes)(LANE_NUMBERS < (int32_t)left);
  return misses << 1 ^ shift_down(misses, 31);
}

// `near` is NULL for samples that stand alone.
INLINED lanes residuals_at(const struct frames *frames, size_t index, size_t left,
                           const lanes *near) {
  lanes last = load(frames, frames->last, index, left);
  lanes own = frames->own_last * last +
              frames->own_before * load(frames, frames->before, index, left) + 128;
  lanes guess = near ? shift_down((own << 8) + *near, 16) : shift_down(own, 8);
  return zigzag(frames, load(frames, frames->now, index, left) - (last & frames->keep_last) - guess,
                left);
}

// `rows` are the offers of the samples' own row, and of the two above.
INLINED lanes near_by_stencil(uint32_t *const rows[3], struct stencil stencil, size_t i,
                              size_t right) {
  return all_lanes(stencil.west) * load_words(rows[0] + i - right) +
         all_lanes(stencil.north) * load_words(rows[1] + i) +
         all_lanes(stencil.north_west) * load_words(rows[1] + i - right) +
         all_lanes(stencil.north_east) * load_words(rows[1] + i + right) +
         all_lanes(stencil.far_west) * load_words(rows[0] + i - 2 * right) +
         all_lanes(stencil.far_north) * load_words(rows[2] + i);
}

INLINED size_t ring_pitch(uint32_t width, size_t components) {
  return whole_lanes(width * components) + 2 * whole_lanes(2 * components);
}

// A row of a tile.
struct row {
  uint32_t *offers[3];
  size_t first, count, right; // `first` is in the frames
  size_t from, to;            // where the stencil fits
  uint32_t *residuals;
};

INLINED lanes keep(struct row row, size_t i, lanes residuals) {
  store_words(row.residuals + i, residuals);
  return residuals;
}

INLINED lanes find_at_edge(const struct frames *frames, struct row row, struct stencil stencil,
                           size_t i) {
  signed_lanes places = LANE_NUMBERS + (int32_t)i;
  lanes fits = (lanes)((places >= (int32_t)row.from) & (places < (int32_t)row.to));
  lanes near = (near_by_stencil(row.offers, stencil, i, row.right) & fits) |
               (near_by_stencil(row.offers, edge_stencil, i, row.right) & ~fits);
  return keep(row, i, residuals_at(frames, row.first + i, row.count - i, &near));
}

INLINED lanes find_in_row(const struct frames *frames, struct row row, struct stencil stencil) {
  lanes bits = {0};
  for (size_t i = 0; i < row.count; i += LANE_COUNT) {
    for (; i >= row.from && i + LANE_COUNT <= row.to; i += LANE_COUNT) {
      lanes near = near_by_stencil(row.offers, stencil, i, row.right);
      bits |= keep(row, i, residuals_at(frames, row.first + i, LANE_COUNT, &near));
    }
    bits |= find_at_edge(frames, row, stencil, i);
  }
  return bits;
}

INLINED lanes find_without_offers(const struct frames *frames, struct row row) {
  lanes bits = {0};
  for (size_t i = 0; i < row.count; i += LANE_COUNT)
    bits |= keep(row, i, residuals_at(frames, row.first + i, row.count - i, &(lanes){0}));
  return bits;
}

INLINED lanes find_in_grid(const struct prediction *prediction, const struct frames *frames,
                           struct strip strip, uint32_t *scratch, uint32_t *residuals) {
  const struct channel_format *format = prediction->input.format;
  struct stencil stencil = stencil_of(&prediction->predictor);
  bool offering = blend_makes_offers(blend_of(&prediction->predictor));
  size_t right = format->components, down = right * format->columns;
  size_t count = strip.tile.width * right, corner = strip.tile.y * down + strip.tile.x * right;
  size_t pitch = ring_pitch(strip.tile.width, right), end = strip.first + strip.count;
  uint32_t *ring = scratch + whole_lanes(2 * right);
  if (offering)
    memset(scratch, 0, RING_ROWS * pitch * sizeof *scratch);
  lanes bits = {0};
  for (size_t y = strip.first, offered = y < 2 ? 0 : y - 2; y < end; y++, residuals += count) {
    for (; offering && offered < end && offered < y + 2; offered++)
      find_offers(frames, corner + offered * down, count, ring + offered % RING_ROWS * pitch);
    struct row row = {.first = corner + y * down,
                      .count = count,
                      .right = right,
                      .from = y < 2 ? count : 2 * right,
                      .to = count - right,
                      .residuals = residuals};
    for (size_t up = 0; up < 3; up++)
      row.offers[up] = ring + (y - up) % RING_ROWS * pitch;
    bits |= offering ? find_in_row(frames, row, stencil) : find_without_offers(frames, row);
  }
  return bits;
}

#if LANE_COUNT == 8
// Eight items at a time, for as many as that takes. Returns their number.
INLINED size_t sum_by_gathering(const uint32_t *guide, const uint32_t *offers, size_t items,
                                uint32_t *sums) {
  size_t item = 0;
  for (; item + 8 <= items; item += 8) {
    __m256i terms[8];
    for (size_t k = 0; k < 8; k++) {
      const uint32_t *offer = offers + item + k;
      lanes words = load_words(guide + (item + k) * USUAL_GUIDE_WIDTH);
      lanes near =
          (lanes)_mm256_i32gather_epi32((const int *)offer, (__m256i)(0 - (words >> 12)), 4);
      terms[k] = (__m256i)(near * shift_down(words << 20, 20));
    }
    __m256i low = _mm256_hadd_epi32(_mm256_hadd_epi32(terms[0], terms[1]),
                                    _mm256_hadd_epi32(terms[2], terms[3]));
    __m256i high = _mm256_hadd_epi32(_mm256_hadd_epi32(terms[4], terms[5]),
                                     _mm256_hadd_epi32(terms[6], terms[7]));
    store_words(sums + item, (lanes)_mm256_permute2x128_si256(low, high, 0x20) +
                                 (lanes)_mm256_permute2x128_si256(low, high, 0x31));
  }
  return item;
}
#endif

INLINED void sum_by_guide(const struct prediction *prediction, struct strip strip, uint32_t width,
                          size_t components, uint32_t *sums) {
  const uint32_t *words = prediction->input.format->guide + (size_t)strip.first * width;
  const uint32_t *offers = prediction->offers + strip.first * components;
  size_t item = 0;
#if LANE_COUNT == 8
  if (width == USUAL_GUIDE_WIDTH && components == 1)
    item = sum_by_gathering(words, offers, strip.count, sums);
#endif
  for (; item < strip.count; item++)
    for (size_t i = item * components; i < (item + 1) * components; i++)
      sums[i] = near_by_guide(offers + i, words + item * width, width, components);
}

INLINED lanes previous_at(const struct frames *frames, size_t index, size_t components) {
  if (index >= components)
    return load(frames, frames->now, index - components, 1);
  uint32_t values[LANE_COUNT] = {0};
  for (size_t i = components; i < index + LANE_COUNT && i < frames->count; i++)
    values[i - index] = sample_at(frames->now, i - components, frames->bytes);
  return load_words(values);
}

INLINED lanes find_in_list(const struct prediction *prediction, const struct frames *frames,
                           struct strip strip, uint32_t *residuals) {
  const struct channel_format *format = prediction->input.format;
  enum neighbours neighbours = prediction->predictor.neighbours;
  size_t components = format->components, first = strip.first * components;
  if (neighbours == NEIGHBOURS_GUIDE && format->guide_width == USUAL_GUIDE_WIDTH && components == 1)
    sum_by_guide(prediction, strip, USUAL_GUIDE_WIDTH, 1, residuals);
  else if (neighbours == NEIGHBOURS_GUIDE)
    sum_by_guide(prediction, strip, format->guide_width, components, residuals);
  lanes bits = {0};
  for (size_t i = 0, count = strip.count * components; i < count; i += LANE_COUNT) {
    lanes found;
    if (neighbours == NEIGHBOURS_PREVIOUS) { // which is used only without history
      lanes previous = previous_at(frames, first + i, components);
      found = zigzag(frames, load(frames, frames->now, first + i, count - i) - previous, count - i);
    } else if (neighbours == NEIGHBOURS_GUIDE) {
      lanes near = load_words(residuals + i);
      found = residuals_at(frames, first + i, count - i, &near);
    } else {
      found = residuals_at(frames, first + i, count - i, NULL);
    }
    store_words(residuals + i, found);
    bits |= found;
  }
  return bits;
}

INLINED uint32_t find_as(const struct prediction *prediction, bool bytes, struct strip strip,
                         uint32_t *scratch, uint32_t *residuals) {
  struct frames frames = frames_of(prediction, bytes);
  lanes bits = prediction->input.format->rows
                   ? find_in_grid(prediction, &frames, strip, scratch, residuals)
                   : find_in_list(prediction, &frames, strip, residuals);
  uint32_t all = 0;
  for (int lane = 0; lane < LANE_COUNT; lane++)
    all |= bits[lane];
  return all;
}

static uint32_t find(const struct prediction *prediction, struct strip strip, uint32_t *scratch,
                     uint32_t *residuals) {
  return prediction->input.format->type == SAMPLE_BYTE
             ? find_as(prediction, true, strip, scratch, residuals)
             : find_as(prediction, false, strip, scratch, residuals);
}

static void find_all_offers(const struct prediction *prediction) {
  struct frames frames = frames_of(prediction, prediction->input.format->type == SAMPLE_BYTE);
  find_offers(&frames, 0, frames.count, prediction->offers);
}

static void take_plane(const uint32_t *residuals, size_t count, int plane, uint8_t *out) {
  for (size_t i = 0; i < count; i++)
    out[i] = (uint8_t)(residuals[i] >> 8 * plane);
}
