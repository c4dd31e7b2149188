#include "protocol/snapshots/samples_copier.h"

#include "protocol/support/shared.h"

#include <string.h>

static void bring_up_to_date(struct samples *samples, const struct channel_format *format,
                             const char *data, const uint64_t *revisions) {
  size_t item_size = format->components * sample_size(format);
  for (uint32_t t = 0, count = channel_tile_count(format); t < count; t++) {
    samples->stamps[t] = 0;
    if (samples->revisions[t] == revisions[t])
      continue;
    samples->revisions[t] = revisions[t];
    struct tile tile = channel_tile(format, samples->count, t);
    for (size_t y = tile.y; y < tile.y + tile.height; y++) {
      size_t offset = (y * format->columns + tile.x) * item_size;
      memcpy((char *)samples->data + offset, data + offset, tile.width * item_size);
    }
  }
}

struct samples *samples_copy(struct samples_copier *copier, const struct channel_format *format,
                             uint32_t count, const void *data, const uint64_t *revisions) {
  uint32_t tile_count = channel_tile_count(format);
  bool by_tiles = revisions && tile_count > 1;
  int slot = 0;
  for (; by_tiles && slot < KEPT_COPY_LIMIT && copier->kept[slot]; slot++) {
    if (shared_has_one_holder(copier->kept[slot])) {
      bring_up_to_date(copier->kept[slot], format, data, revisions);
      return shared_retain(copier->kept[slot]);
    }
  }
  struct samples *samples = samples_create(format, count);
  if (count)
    memcpy(samples->data, data, (size_t)count * format->components * sample_size(format));
  if (by_tiles)
    memcpy(samples->revisions, revisions, tile_count * sizeof *revisions);
  if (by_tiles && slot < KEPT_COPY_LIMIT)
    copier->kept[slot] = shared_retain(samples);
  return samples;
}

void samples_copier_free(struct samples_copier *copier) {
  for (int slot = 0; slot < KEPT_COPY_LIMIT; slot++)
    SHARED_ASSIGN(&copier->kept[slot], NULL);
}
