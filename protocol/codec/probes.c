#include "protocol/codec/probes.h"

#include "protocol/codec/predict.h"
#include "protocol/support/memory.h"

// Runs of probes that lie side by side share their cache lines, which is most of what they cost.
enum { TRY_LIMIT = 1024, RUN_LENGTH = 4 };

struct past {
  uint32_t change, trend, last;
};

INLINED struct past past_at(const struct section_input *input, size_t index, uint32_t level) {
  bool bytes = input->format->type == SAMPLE_BYTE;
  uint32_t last = input->last ? sample_at(input->last, index, bytes) : 0;
  uint32_t before = input->before ? sample_at(input->before, index, bytes) : last;
  return (struct past){sample_at(input->now, index, bytes) - last, last - before, last - level};
}

INLINED void put(struct pasts *pasts, int at, struct past past, float scale) {
  pasts->change[at] = scale * (float)(int32_t)past.change;
  pasts->trend[at] = scale * (float)(int32_t)past.trend;
  pasts->last[at] = scale * (float)(int32_t)past.last;
}

INLINED struct past past_by_guide(const struct section_input *input, size_t index, uint32_t item,
                                  uint32_t level) {
  const struct channel_format *format = input->format;
  const uint32_t *words = format->guide + (size_t)item * format->guide_width;
  struct past sum = {0};
  for (uint32_t k = 0; k < format->guide_width; k++) {
    struct past past =
        past_at(input, index - (size_t)guide_distance(words[k]) * format->components, level);
    uint32_t weight = (uint32_t)guide_weight(words[k]);
    sum.change += weight * past.change;
    sum.trend += weight * past.trend;
    sum.last += weight * past.last;
  }
  return sum;
}

INLINED void take(struct probes *probes, const struct section_input *input, size_t index,
                  uint32_t item) {
  const struct channel_format *format = input->format;
  ptrdiff_t right = format->components, down = right * format->columns;
  size_t back = format->guide ? guide_distance(format->guide[(size_t)item * format->guide_width])
                              : format->rows != 0;
  struct past own = past_at(input, index, 0);
  struct past nearest = past_at(input, index - back * (size_t)right, own.last);
  if (!(own.change | own.trend | nearest.change | nearest.last))
    return;
  int at = probes->count++;
  put(&probes->own, at, own, 1);
  if (format->guide)
    put(&probes->near[0], at, past_by_guide(input, index, item, own.last), 1.0f / 256);
  else
    put(&probes->near[0], at, nearest, 1);
  for (int k = 1; k < probes->taps; k++) {
    ptrdiff_t offset = stencil_offsets[k][0] * right + stencil_offsets[k][1] * down;
    put(&probes->near[k], at, past_at(input, index + (size_t)offset, own.last), 1);
  }
}

static void take_run(struct probes *probes, struct section_input input, uint64_t random) {
  const struct channel_format *format = input.format;
  struct tile tile = channel_tile(format, input.item_count,
                                  input.tiles[(random >> 8 & 0xffff) * input.tile_count >> 16]);
  uint32_t x = (uint32_t)((random >> 38) * tile.width >> 26),
           y = (uint32_t)((random >> 24 & 0x3fff) * tile.height >> 14);
  size_t component = (random & 0xff) * format->components >> 8;
  for (uint32_t end = SMALLER(x + RUN_LENGTH, tile.width); x < end; x++) {
    size_t item = (size_t)(tile.y + y) * format->columns + tile.x + x;
    if (probes->count < PROBE_LIMIT && (!format->rows || stencil_fits(x, y, tile.width)))
      take(probes, &input, item * format->components + component, x);
  }
}

void probes_take(struct probes *probes, const struct section_input *input) {
  const struct channel_format *format = input->format;
  probes->count = 0;
  probes->taps = format->rows ? STENCIL_TAPS : format->guide ? 1 : 0;
  int tries = (int)SMALLER((size_t)input->item_count * format->components, TRY_LIMIT);
  for (uint64_t random = 1; tries > 0 && probes->count < PROBE_LIMIT; tries -= RUN_LENGTH) {
    random = random * 6364136223846793005u + 1442695040888963407u;
    take_run(probes, *input, random ^ random >> 32);
  }
  for (; probes->count % PROBE_LANES; probes->count++) {
    put(&probes->own, probes->count, (struct past){0}, 1);
    for (int k = 0; k < probes->taps; k++)
      put(&probes->near[k], probes->count, (struct past){0}, 1);
  }
}
