// The part of restoring in which samples wait for their neighbours. It is a header so that both
// copies of restore.c's loops can inline it.
#pragma once

#include "protocol/codec/restore.h"

#define LANE_COUNT 4
#include "protocol/codec/lanes.h"

// Browsers run out of registers in one large function.
#ifdef __wasm__
#define PASS static __attribute__((noinline))
#else
#define PASS INLINED
#endif

// A row of a tile, with one word for each sample in each array, and a margin on both sides.
struct row {
  struct restoration job; // with `now`, `last` and `residuals` at this row
  size_t count;
  uint32_t *values; // the last frame's plus the residual
  uint32_t *owns;   // each one's own part of its prediction, in 65,536ths
  uint32_t *sums;   // that, and what the rows above offer
  uint32_t *bases;  // the offer, if this frame's value were 0
  uint32_t *settled, *offers, *above, *far_above;
};

// Returns the sample's offer.
INLINED uint32_t settle(const struct row *row, size_t i, uint32_t sum, bool bytes) {
  uint32_t value = row->values[i] + (uint32_t)((int32_t)sum >> 16);
  row->settled[i] = value &= bytes ? 0xff : UINT32_MAX;
  return row->offers[i] = row->bases[i] + (uint32_t)row->job.blend.near_change * value;
}

// The blend makes each base the negative of its last value. Here and below, lanes beyond an item's
// components are written over by the next item.
PASS void settle_by_previous(const struct row *restrict row) {
  size_t right = row->job.components;
  for (size_t groups = whole_lanes(right) / LANE_COUNT; groups--;) {
    lanes change = {0};
    for (size_t i = groups * LANE_COUNT; i < row->count; i += right) {
      lanes value = load_words(row->values + i);
      store_words(row->settled + i, value + change);
      change += value + load_words(row->bases + i);
    }
  }
}

// An item's guide, taken apart four words at a time.
struct links {
  uint32_t places[USUAL_GUIDE_WIDTH], weights[USUAL_GUIDE_WIDTH]; // places in bytes
};

PASS void settle_by_links(const struct row *restrict row, const struct links *restrict links,
                          size_t from, size_t to) {
  for (size_t i = from; i < to; i++, links++) {
    uint32_t sum = row->owns[i];
    for (int k = USUAL_GUIDE_WIDTH; k--;)
      sum += links->weights[k] * *(const uint32_t *)((const char *)row->offers + links->places[k]);
    settle(row, i, sum, false);
  }
}

PASS void settle_by_usual_guide(const struct row *restrict row) {
  struct links links[128];
  for (size_t from = 0, to; from < row->count; from = to) {
    to = from + sizeof links / sizeof *links;
    to = to < row->count ? to : row->count;
    for (size_t i = from; i < to; i++) {
      for (size_t k = 0; k < USUAL_GUIDE_WIDTH; k += LANE_COUNT) {
        lanes words = load_words(row->job.guide + i * USUAL_GUIDE_WIDTH + k);
        store_words(links[i - from].places + k, ((uint32_t)i - (words >> 12)) << 2);
        store_words(links[i - from].weights + k, shift_down(words << 20, 20));
      }
    }
    settle_by_links(row, links, from, to);
  }
}

PASS void settle_by_guide(const struct row *restrict row) {
  const struct restoration *job = &row->job;
  const uint32_t *words = job->guide;
  for (size_t i = 0; i < row->count; words += job->guide_width)
    for (size_t end = i + job->components; i < end; i++)
      settle(row, i,
             row->owns[i] +
                 near_by_guide(row->offers + i, words, job->guide_width, job->components),
             job->bytes);
}

INLINED void sum_span(const struct row *row, struct stencil stencil, size_t from, size_t to) {
  size_t right = row->job.components;
  for (size_t i = from; i < to; i += LANE_COUNT)
    store_words(row->sums + i,
                load_words(row->owns + i) + all_lanes(stencil.north) * load_words(row->above + i) +
                    all_lanes(stencil.north_west) * load_words(row->above + i - right) +
                    all_lanes(stencil.north_east) * load_words(row->above + i + right) +
                    all_lanes(stencil.far_north) * load_words(row->far_above + i));
}

// Here and below, the stencil fits from `from` to `to`.
PASS void sum_above(const struct row *restrict row, size_t from, size_t to) {
  sum_span(row, edge_stencil, 0, from);
  sum_span(row, *row->job.stencil, from, to);
  sum_span(row, edge_stencil, to, row->count);
}

INLINED void settle_item_span(const struct row *row, struct stencil stencil, size_t from, size_t to,
                              bool bytes, lanes beside[2]) {
  for (size_t i = from; i < to; i += row->job.components) {
    lanes sum = load_words(row->sums + i) + all_lanes(stencil.far_west) * beside[1] +
                all_lanes(stencil.west) * beside[0];
    lanes value = (load_words(row->values + i) + shift_down(sum, 16)) & (bytes ? 0xff : UINT32_MAX);
    beside[1] = beside[0];
    beside[0] = load_words(row->bases + i) + all_lanes(row->job.blend.near_change) * value;
    store_words(row->settled + i, value);
    store_words(row->offers + i, beside[0]);
  }
}

INLINED void settle_items_as(const struct row *row, size_t from, size_t to, bool bytes) {
  lanes beside[2] = {{0}};
  settle_item_span(row, edge_stencil, 0, from, bytes, beside);
  settle_item_span(row, *row->job.stencil, from, to, bytes, beside);
  settle_item_span(row, edge_stencil, to, row->count, bytes, beside);
}

// For items of up to four components.
PASS void settle_items(const struct row *restrict row, size_t from, size_t to) {
  if (row->job.bytes)
    settle_items_as(row, from, to, true);
  else
    settle_items_as(row, from, to, false);
}

// One component at a time, so that its neighbours slide along in registers.
PASS void settle_samples(const struct row *restrict row, size_t from, size_t to) {
  for (size_t first = 0, right = row->job.components; first < right; first++) {
    uint32_t west = 0, far_west = 0;
    size_t i = first;
    for (int span = 0; span < 3; span++) {
      struct stencil stencil = span == 1 ? *row->job.stencil : edge_stencil;
      for (size_t end = span == 0 ? from : span == 1 ? to : row->count; i < end; i += right) {
        uint32_t sum = row->sums[i] + (uint32_t)stencil.far_west * far_west;
        far_west = west;
        west = settle(row, i, sum + (uint32_t)stencil.west * west, row->job.bytes);
      }
    }
  }
}

INLINED void settle_by_stencil(struct row *row, uint32_t y) {
  size_t right = row->job.components;
  bool fits = stencil_fits(2, y, row->job.width);
  size_t from = fits ? 2 * right : 0, to = fits ? row->count - right : 0;
  sum_above(row, from, to);
  if (right > 1 && right <= LANE_COUNT)
    settle_items(row, from, to);
  else
    settle_samples(row, from, to);
  uint32_t *oldest = row->far_above;
  row->far_above = row->above;
  row->above = row->offers;
  row->offers = oldest;
}
