#include "tests/unit/synthetic_stream.h"

#include "protocol/snapshots/guide.h"
#include "protocol/support/random.h"
#include "protocol/support/shared.h"

struct manifest *synthetic_manifest(uint32_t side) {
  return synthetic_manifest_of(side, side);
}

struct manifest *synthetic_manifest_of(uint32_t side, uint32_t length) {
  uint32_t count = 3 * length, *guide = allocate(count, 2 * sizeof *guide);
  for (size_t i = 2; i < count; i++) {
    guide[2 * i] = guide_word(1, 480);
    guide[2 * i + 1] = guide_word(2, -224);
  }
  uint32_t *wide = allocate(count, 8 * sizeof *wide);
  for (uint32_t i = 0; i < 8 * count; i++) {
    uint32_t back = 1 + i % 8 * (1 + i / 8 % 3);
    wide[i] = back <= i / 8 ? guide_word(back, i % 8 ? 40 - 20 * (int)(i % 8) : 536) : 0;
  }
  const struct channel_format formats[] = {
      {"guided", SAMPLE_REAL, 0, count, 1, .step = 0.25, .guide = guide, .guide_width = 2},
      {"particles", SAMPLE_REAL, 0, length, 3, .step = 0.5},
      {"field", SAMPLE_REAL, side, side + 1, 2, .step = 0.125},
      {"picture", SAMPLE_BYTE, side + 2, side + 3, 3, .tile = side / 2 + 1},
      {"indices", SAMPLE_INTEGER, 0, length, 3, .discrete = true},
      {"tiles", SAMPLE_REAL, side, side, 1, .tile = side / 2 + 1, .step = 1},
      {"mesh", SAMPLE_REAL, 0, count, 1, .step = 1, .guide = wide, .guide_width = 8},
      {"records", SAMPLE_REAL, 0, length, 7, .step = 1},
      {"layers", SAMPLE_INTEGER, side / 2 + 1, 9, 5, .tile = 6},
      {"levels", SAMPLE_BYTE, 0, length, 1, .discrete = true},
  };
  struct assets assets = {0};
  cJSON *message = json_message("scene"), *channels = cJSON_AddArrayToObject(message, "channels");
  cJSON_AddNumberToObject(message, "epoch", 7);
  cJSON_AddNumberToObject(message, "rate", 60);
  for (size_t i = 0; i < COUNT_OF(formats); i++)
    cJSON_AddItemToArray(channels, channel_format_to_json(&formats[i], &assets));
  free(guide);
  free(wide);
  struct error error;
  struct manifest *manifest = manifest_create(message, &assets, &error);
  assert_ok(manifest);
  return manifest;
}

static void fill_tile(const struct channel_format *format, struct samples *samples,
                      struct tile tile, double time, uint64_t *random) {
  bool spiky = random_below(random, 6) == 0;
  for (size_t y = tile.y; y < tile.y + tile.height; y++) {
    for (size_t i = (size_t)tile.x * format->components;
         i < (size_t)(tile.x + tile.width) * format->components; i++) {
      size_t x = i / format->components, index = y * format->columns * format->components + i;
      double smooth = 300 * sin(0.31 * (double)x + 0.17 * (double)y +
                                (double)(i % format->components) - 0.2 * time);
      uint32_t value = spiky && random_below(random, 9) == 0 ? (uint32_t)random_bits(random)
                                                             : (uint32_t)lround(smooth);
      if (format->type == SAMPLE_BYTE)
        ((uint8_t *)samples->data)[index] = (uint8_t)(value / 2);
      else
        ((uint32_t *)samples->data)[index] = value;
    }
  }
}

struct snapshot *synthetic_snapshot(const struct manifest *manifest,
                                    const struct snapshot *previous, uint64_t *random) {
  uint64_t tick = previous ? previous->moment.tick + 1 : 5000000000;
  struct snapshot *snapshot =
      snapshot_create(manifest, (struct moment){tick, (double)tick / 64, {0.5f, 1.5f, -2}, 0.75f});
  for (uint32_t c = 0; c < manifest->channel_count; c++) {
    const struct channel_format *format = &manifest->channels[c];
    const struct samples *last = previous ? previous->channels[c] : NULL;
    if (last && random_below(random, 8) == 0) {
      snapshot->channels[c] = shared_retain(last);
      continue;
    }
    uint32_t count = last ? last->count : channel_capacity(format);
    if (!format->rows && (format->discrete || random_below(random, 10) == 0))
      count = random_below(random, format->columns + 1);
    struct samples *samples = snapshot->channels[c] = samples_create(format, count);
    if (last && format->tile)
      memcpy(samples->data, last->data, (size_t)count * format->components * sample_size(format));
    for (uint32_t t = 0; t < channel_tile_count(format); t++)
      if (!last || !format->tile || random_below(random, 2))
        fill_tile(format, samples, channel_tile(format, count, t), (double)(tick % 100000), random);
  }
  return snapshot;
}

void assert_decoded(const struct decoder *decoder, const struct snapshot *snapshot) {
  assert_int_equal(decoder->header.moment.tick, snapshot->moment.tick);
  for (uint32_t c = 0; c < snapshot->manifest->channel_count; c++) {
    const struct channel_format *format = &snapshot->manifest->channels[c];
    const struct samples *samples = snapshot->channels[c];
    assert_int_equal(decoder->channels[c].count, samples->count);
    size_t size = (size_t)samples->count * format->components * sample_size(format);
    require(!size || !memcmp(decoder->channels[c].now.data, samples->data, size),
            "channel %s differs", format->name);
  }
}
