// Each sample waits for its neighbours, so only the components of one item can be settled at once.
// All that does not depend on the row being restored is done before it, four samples at a time.
#include "protocol/codec/restore.h"

#include "protocol/codec/settle.h"

enum { SCRATCH_ROWS = 8 };

static size_t margin_for(uint32_t components) {
  return whole_lanes(components) + LANE_COUNT;
}

size_t restore_scratch_size(uint32_t width, uint32_t components) {
  return SCRATCH_ROWS * (whole_lanes((size_t)width * components) + 2 * margin_for(components));
}

// Moves samples on by a frame. If they stand `alone`, that restores them.
INLINED void read_lanes(const struct row *row, size_t i, size_t left, bool bytes, int planes,
                        bool alone) {
  const struct restoration *job = &row->job;
  lanes joined = {0};
  for (int plane = planes - 1; plane >= 0; plane--)
    joined =
        joined << 8 | load_samples(job->residuals + (size_t)plane * job->plane_size, i, left, true);
  lanes held = load_samples(job->now, i, left, bytes), last = held & all_lanes(-(job->history > 0));
  lanes trend = (held - load_samples(job->last, i, left, bytes)) & all_lanes(-(job->history > 1));
  store_samples(job->last, i, left, bytes, held);
  struct blend blend = job->blend;
  lanes value = last + (joined >> 1 ^ -(joined & 1));
  lanes own = all_lanes(blend.own_trend) * trend - all_lanes(blend.near_excess) * last + 128;
  if (alone) {
    // A sum with neighbours keeps only 24 bits of this, even if they offer nothing.
    value += job->stencil || job->guide ? shift_down(own << 8, 16) : shift_down(own, 8);
    store_samples(job->now, i, left, bytes, value);
  } else {
    store_words(row->values + i, value);
    store_words(row->owns + i, own << 8);
    store_words(row->bases + i, all_lanes(blend.near_trend) * trend +
                                    all_lanes(blend.near_excess - blend.near_change) * last);
  }
}

INLINED void read_as(const struct row *row, bool bytes, int planes, bool alone) {
  size_t i = 0;
  for (; i + LANE_COUNT <= row->count; i += LANE_COUNT)
    read_lanes(row, i, LANE_COUNT, bytes, planes, alone);
  if (i < row->count)
    read_lanes(row, i, row->count - i, bytes, planes, alone);
}

INLINED void read_row(const struct row *row, bool alone) {
  int planes = row->job.planes;
  if (planes == 1 && row->job.bytes)
    read_as(row, true, 1, alone);
  else if (planes == 1)
    read_as(row, false, 1, alone);
  else if (planes == 2 && !row->job.bytes)
    read_as(row, false, 2, alone);
  else
    read_as(row, row->job.bytes, planes, alone);
}

PASS void restore_alone(const struct row *restrict row) {
  read_row(row, true);
}

PASS void read_past(const struct row *restrict row) {
  read_row(row, false);
}

INLINED void write_as(const struct row *row, bool bytes) {
  for (size_t i = 0; i < row->count; i += LANE_COUNT)
    store_samples(row->job.now, i, row->count - i, bytes, load_words(row->settled + i));
}

PASS void write_settled(const struct row *restrict row) {
  if (row->job.bytes)
    write_as(row, true);
  else
    write_as(row, false);
}

INLINED struct row first_row(const struct restoration *job, uint32_t *scratch) {
  size_t margin = margin_for(job->components), count = (size_t)job->width * job->components;
  uint32_t *at[SCRATCH_ROWS];
  for (size_t k = 0; k < SCRATCH_ROWS; k++) {
    at[k] = scratch + k * (whole_lanes(count) + 2 * margin) + margin;
    for (size_t i = 0; i < margin; i += LANE_COUNT)
      store_words(at[k] - margin + i, (lanes){0});
  }
  struct row row = {*job, count, at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7]};
  for (size_t i = 0; job->stencil && i < count; i += LANE_COUNT)
    store_words(row.above + i, (lanes){0});
  if (job->previous)
    row.job.blend = (struct blend){.near_change = 1};
  return row;
}

INLINED void restore(const struct restoration *job, uint32_t *scratch) {
  struct row row = first_row(job, scratch);
  bool alone = !(job->previous || job->stencil || job->guide) || !blend_makes_offers(row.job.blend);
  for (uint32_t y = 0; y < job->height; y++) {
    size_t offset = y * job->pitch * (job->bytes ? 1 : sizeof(uint32_t));
    row.job.now = (uint8_t *)job->now + offset;
    row.job.last = (uint8_t *)job->last + offset;
    row.job.residuals = job->residuals + (job->planes ? y * row.count : 0);
    if (alone) {
      restore_alone(&row);
      continue;
    }
    read_past(&row);
    if (job->stencil)
      settle_by_stencil(&row, y);
    else if (job->guide && job->guide_width == USUAL_GUIDE_WIDTH && job->components == 1 &&
             !job->bytes)
      settle_by_usual_guide(&row);
    else if (job->guide)
      settle_by_guide(&row);
    else
      settle_by_previous(&row);
    write_settled(&row);
  }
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
