#include "protocol/snapshots/selection.h"

#include "protocol/support/shared.h"

#include <assert.h>

// Texels of an exact picture beyond a region that a page's filters may read.
#define FILTER_REACH 3.0

bool selection_equal(struct selection a, struct selection b) {
  return a.omitted_regions == b.omitted_regions && a.coarseness == b.coarseness &&
         a.whole == b.whole && a.omits_superseded == b.omits_superseded;
}

struct selection selection_within(struct selection selection, const struct manifest *manifest) {
  const struct video_layout *video = &manifest->video;
  selection.omitted_regions &= video_all_regions(video);
  bool has_pictures = selection.omitted_regions != video_all_regions(video);
  bool coarsens = false, superseded = false;
  for (uint32_t c = 0; c < manifest->channel_count; c++) {
    const struct channel_format *format = &manifest->channels[c];
    coarsens |= format->coarsens && (!format->picture || has_pictures);
    superseded |= format->superseded;
  }
  selection.coarseness *= coarsens;
  selection.omits_superseded &= superseded;
  selection.whole &= manifest->whole && has_pictures;
  return selection;
}

static bool overlap(double start, double length, double other_start, double other_length) {
  return start < other_start + other_length + FILTER_REACH &&
         other_start < start + length + FILTER_REACH;
}

static bool tile_is_kept(const struct manifest *manifest, uint32_t channel, uint32_t index,
                         uint64_t omitted_regions) {
  const struct channel_format *format = &manifest->channels[channel];
  struct tile tile = channel_tile(format, channel_capacity(format), index);
  double across = (double)format->columns / format->whole_columns;
  double up = (double)format->rows / format->whole_rows;
  for (uint32_t r = 0; r < manifest->video.region_count; r++) {
    const struct region *region = &manifest->video.regions[r];
    if (region->channel != channel || omitted_regions >> r & 1 ||
        !overlap(tile.y, tile.height, region->core.y * up, region->core.height * up))
      continue;
    for (int turn = -format->wraps; turn <= format->wraps; turn++)
      if (overlap(tile.x + (double)turn * format->columns, tile.width, region->core.x * across,
                  region->core.width * across))
        return true;
  }
  return false;
}

// Samples stay within ±2³⁰ unless they came from elsewhere, so the sum wraps to be safe.
static void round_samples(const int32_t *from, int32_t *to, size_t count, uint32_t coarseness) {
  for (size_t i = 0; i < count; i++)
    to[i] = (int32_t)((uint32_t)from[i] + (1U << coarseness >> 1)) >> coarseness;
}

// A tile is left out by giving it the stamp 0, which is after no frame.
static struct samples *select_channel(struct selection selection, const struct snapshot *from,
                                      uint32_t channel, bool resend) {
  const struct channel_format *format = &from->manifest->channels[channel];
  const struct samples *source = from->channels[channel];
  bool omitted = format->superseded && selection.omits_superseded;
  bool cut = format->picture && selection.omitted_regions;
  bool rounded = format->coarsens && selection.coarseness;
  resend &= format->picture || format->coarsens || format->superseded;
  if (!omitted && !cut && !rounded && !resend)
    return shared_retain(source);
  struct samples *samples = samples_create(format, rounded && !omitted ? source->count : 0);
  bool any = false;
  for (uint32_t t = 0, count = channel_tile_count(format); t < count && !omitted; t++) {
    if (cut && !tile_is_kept(from->manifest, channel, t, selection.omitted_regions))
      continue;
    samples->stamps[t] = resend ? from->sequence : source->stamps[t];
    any = true;
  }
  samples->count = source->count;
  if (rounded && any)
    round_samples(source->data, samples->data, (size_t)source->count * format->components,
                  selection.coarseness);
  else
    samples->data = source->data;
  return samples;
}

struct snapshot *selection_apply(struct selection selection, const struct snapshot *snapshot,
                                 bool resend) {
  assert(snapshot->sequence && selection.coarseness <= COARSENESS_LIMIT);
  const struct snapshot *from = selection.whole ? snapshot->whole : snapshot;
  if (!from ||
      (!resend && selection_equal(selection, (struct selection){.whole = selection.whole})))
    return shared_retain(from);
  struct snapshot *selected = snapshot_create(from->manifest, from->moment);
  selected->source = shared_retain(from);
  selected->sequence = from->sequence;
  selected->moment.coarseness = selection.coarseness;
  for (uint32_t c = 0; c < from->manifest->channel_count; c++)
    selected->channels[c] = select_channel(selection, from, c, resend);
  return selected;
}
