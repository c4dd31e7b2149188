// Each sample waits for its neighbours, so that part cannot be vectorised. All that does not depend
// on the row being restored is done before it, in plain loops over arrays.
#include "protocol/codec/restore.h"

#include "protocol/codec/predict.h"

// One word for each sample of a row.
struct row {
  uint32_t *restrict values; // the last frame's plus the residual, and then this one's
  uint32_t *restrict lasts;
  uint32_t *restrict owns;
  size_t count;
};

size_t restore_scratch_size(const struct channel_format *format, struct tile tile) {
  return (size_t)tile.width * format->components * (tile.height + 3);
}

INLINED void join_planes(const struct restoration *job, const uint8_t *restrict bytes,
                         struct row row) {
  for (size_t i = 0; i < row.count; i++)
    row.values[i] = job->planes ? bytes[i] : 0;
  for (int plane = 1; plane < job->planes; plane++) {
    bytes += job->plane_size;
    for (size_t i = 0; i < row.count; i++)
      row.values[i] |= (uint32_t)bytes[i] << 8 * plane;
  }
}

// Leaves in `offers` the part that does not depend on this frame.
INLINED void read_past(struct predictor p, const void *restrict now, void *restrict last,
                       size_t first, bool bytes, struct row row, uint32_t *restrict offers) {
  uint32_t keep_last = p.history ? UINT32_MAX : 0, keep_trend = p.history == 2 ? UINT32_MAX : 0;
  for (size_t i = 0; i < row.count; i++) {
    uint32_t held = sample_at(now, first + i, bytes);
    uint32_t trend = (held - sample_at(last, first + i, bytes)) & keep_trend;
    store_sample(last, first + i, held, bytes);
    row.lasts[i] = held & keep_last;
    row.values[i] = row.lasts[i] + unzigzag(row.values[i]);
    row.owns[i] = own_term(&p, trend, row.lasts[i]);
    offers[i] = offer_of(&p, 0, trend, row.lasts[i]);
  }
}

// Returns the sample's offer.
INLINED uint32_t settle(const struct predictor *p, struct row row, uint32_t *offers, size_t i,
                        uint32_t change, bool bytes) {
  uint32_t value = (row.values[i] + change) & (bytes ? 0xff : UINT32_MAX);
  row.values[i] = value;
  return offers[i] += (uint32_t)p->blend[NEAR_CHANGE] * (value - row.lasts[i]);
}

INLINED void add_by_guide(struct predictor p, const uint32_t *guide, uint32_t width,
                          size_t components, bool bytes, struct row row, uint32_t *offers) {
  for (size_t i = 0; i < row.count; guide += width)
    for (size_t end = i + components; i < end; i++)
      settle(&p, row, offers, i,
             change_with(row.owns[i], near_by_guide(offers + i, guide, width, components)), bytes);
}

INLINED void add_at_edge(struct predictor p, size_t from, size_t to, uint32_t y, size_t right,
                         bool bytes, struct row row, uint32_t *offers) {
  for (size_t i = from; i < to; i++) {
    uint32_t near = near_at_edge(offers + i, i >= right, y, (ptrdiff_t)right, (ptrdiff_t)row.count);
    settle(&p, row, offers, i, change_with(row.owns[i], near), bytes);
  }
}

INLINED void add_by_stencil(struct predictor p, uint32_t y, size_t right, bool bytes,
                            struct row row, uint32_t *offers) {
  if (!stencil_fits(2, y, (uint32_t)(row.count / right))) {
    add_at_edge(p, 0, row.count, y, right, bytes, row, offers);
    return;
  }
  size_t from = 2 * right, to = row.count - right;
  int16_t above[STENCIL_TAPS], beside[STENCIL_TAPS];
  for (int k = 0; k < STENCIL_TAPS; k++) {
    above[k] = stencil_offsets[k][1] ? p.stencil[k] : 0;
    beside[k] = stencil_offsets[k][1] ? 0 : p.stencil[k];
  }
  add_at_edge(p, 0, from, y, right, bytes, row, offers);
  for (size_t i = from; i < to; i++)
    row.owns[i] = (row.owns[i] << 8) +
                  near_by_stencil(offers + i, above, (ptrdiff_t)right, (ptrdiff_t)row.count);
  for (size_t i = from; i < to; i++) {
    uint32_t near = row.owns[i] + near_by_stencil(offers + i, beside, (ptrdiff_t)right, 0);
    settle(&p, row, offers, i, change_with(0, near), bytes);
  }
  add_at_edge(p, to, row.count, y, right, bytes, row, offers);
}

INLINED void add_predictions(const struct restoration *job, uint32_t y, bool bytes, struct row row,
                             uint32_t *offers) {
  const struct channel_format *format = job->format;
  size_t components = format->components;
  switch (job->predictor.neighbours) {
  case NEIGHBOURS_NONE:
    for (size_t i = 0; i < row.count; i++)
      row.values[i] += change_alone(row.owns[i]);
    break;
  case NEIGHBOURS_PREVIOUS:
    for (size_t i = components; i < row.count; i++)
      row.values[i] += row.values[i - components] - row.lasts[i - components];
    break;
  case NEIGHBOURS_GUIDE:
    if (has_usual_guide(format))
      add_by_guide(job->predictor, format->guide, USUAL_GUIDE_WIDTH, 1, bytes, row, offers);
    else
      add_by_guide(job->predictor, format->guide, format->guide_width, components, bytes, row,
                   offers);
    break;
  case NEIGHBOURS_STENCIL:
    if (components == 1) // the neighbours to the left then stay in registers
      add_by_stencil(job->predictor, y, 1, bytes, row, offers);
    else
      add_by_stencil(job->predictor, y, components, bytes, row, offers);
  }
}

INLINED void restore_rows(struct restoration job, bool bytes, uint32_t *scratch) {
  size_t components = job.format->components, count = job.tile.width * components;
  struct row row = {scratch, scratch + count, scratch + 2 * count, count};
  uint32_t *offers = scratch + 3 * count;
  for (uint32_t y = 0; y < job.tile.height; y++, offers += count) {
    size_t first = ((size_t)(job.tile.y + y) * job.format->columns + job.tile.x) * components;
    join_planes(&job, job.residuals + (job.planes ? y * count : 0), row);
    read_past(job.predictor, job.now, job.last, first, bytes, row, offers);
    add_predictions(&job, y, bytes, row, offers);
    for (size_t i = 0; i < count; i++)
      store_sample(job.now, first + i, row.values[i], bytes);
  }
}

INLINED void restore(const struct restoration *job, uint32_t *scratch) {
  if (job->format->type == SAMPLE_BYTE)
    restore_rows(*job, true, scratch);
  else
    restore_rows(*job, false, scratch);
}

FOR_AVX2 void restore_with_avx2(const struct restoration *job, uint32_t *scratch) {
  restore(job, scratch);
}

void restore_tile(const struct restoration *job, uint32_t *scratch) {
  if (vectors_have_avx2())
    restore_with_avx2(job, scratch);
  else
    restore(job, scratch);
}
