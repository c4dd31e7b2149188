#include "protocol/snapshots/snapshot.h"

#include "protocol/support/shared.h"

#include <string.h>

struct samples *samples_create(const struct channel_format *format, uint32_t count) {
  size_t tile_count = channel_tile_count(format), lists_size = 2 * tile_count * sizeof(uint64_t);
  size_t data_size = (size_t)count * format->components * sample_size(format);
  struct samples *samples = shared_create(sizeof *samples + lists_size + data_size, NULL);
  uint64_t *lists = memset(samples + 1, 0, lists_size);
  *samples = (struct samples){count, lists, lists + tile_count, lists + 2 * tile_count};
  return samples;
}

static void finish_snapshot(void *block) {
  struct snapshot *snapshot = block;
  for (uint32_t i = 0; i < snapshot->manifest->channel_count; i++)
    shared_release(snapshot->channels[i]);
  for (uint32_t i = 0; i < video_stream_count(&snapshot->manifest->video); i++) {
    shared_release(snapshot->pictures[i]);
    shared_release(snapshot->videos[i]);
  }
  shared_release(snapshot->received);
  shared_release(snapshot->whole);
  shared_release(snapshot->source);
  shared_release(snapshot->manifest);
}

struct snapshot *snapshot_create(const struct manifest *manifest, struct moment moment) {
  size_t streams = video_stream_count(&manifest->video);
  size_t size = sizeof(struct snapshot) + (manifest->channel_count + 2 * streams) * sizeof(void *);
  struct snapshot *snapshot = memset(shared_create(size, finish_snapshot), 0, size);
  snapshot->manifest = shared_retain(manifest);
  snapshot->moment = moment;
  snapshot->pictures = (void **)(snapshot->channels + manifest->channel_count);
  snapshot->videos = (struct video_frame **)(snapshot->pictures + streams);
  return snapshot;
}

static bool tile_is_same(const struct channel_format *format, uint32_t index,
                         const struct samples *a, const struct samples *b) {
  if (a->revisions[index] && a->revisions[index] == b->revisions[index])
    return true;
  struct tile tile = channel_tile(format, a->count, index);
  size_t item_size = format->components * sample_size(format);
  for (size_t y = tile.y; y < tile.y + tile.height; y++) {
    size_t offset = (y * format->columns + tile.x) * item_size;
    if (memcmp((char *)a->data + offset, (char *)b->data + offset, tile.width * item_size) != 0)
      return false;
  }
  return true;
}

static void stamp_tiles(struct snapshot *snapshot, const struct snapshot *previous) {
  const struct manifest *manifest = snapshot->manifest;
  for (uint32_t c = 0; c < manifest->channel_count; c++) {
    const struct channel_format *format = &manifest->channels[c];
    struct samples *now = snapshot->channels[c];
    const struct samples *before =
        previous && previous->manifest == manifest ? previous->channels[c] : NULL;
    if (now->stamps[0])
      continue;
    for (uint32_t t = 0, count = channel_tile_count(format); t < count; t++) {
      bool same = before && before->count == now->count && tile_is_same(format, t, now, before);
      now->stamps[t] = same ? before->stamps[t] : snapshot->sequence;
    }
  }
}

void snapshot_follow(struct snapshot *snapshot, const struct snapshot *previous) {
  snapshot->sequence = previous ? previous->sequence + 1 : 1;
  stamp_tiles(snapshot, previous);
  if (snapshot->whole) {
    snapshot->whole->sequence = snapshot->sequence;
    stamp_tiles(snapshot->whole, previous ? previous->whole : NULL);
  }
}
