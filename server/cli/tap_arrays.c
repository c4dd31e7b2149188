#include "server/cli/tap_arrays.h"

#include "protocol/support/memory.h"
#include "server/cli/export.h"

#include <math.h>
#include <stdlib.h>

static void read_reals(const struct decoder *decoder, uint32_t index, uint32_t count,
                       float *reals) {
  const struct channel_format *format = &decoder->manifest->channels[index];
  const struct decoded_channel *channel = &decoder->channels[index];
  const int32_t *samples = (const int32_t *)channel->now.data;
  double step = ldexp(format->step, format->coarsens ? (int)decoder->header.moment.coarseness : 0);
  for (uint32_t t = 0; t < channel_tile_count(format); t++) {
    struct tile tile = channel_tile(format, count, t);
    for (size_t y = tile.y; y < tile.y + tile.height; y++) {
      size_t first = (y * format->columns + tile.x) * format->components;
      for (size_t i = first; i < first + (size_t)tile.width * format->components; i++)
        reals[i] = channel->written[t] ? (float)(samples[i] * step) : NAN;
    }
  }
}

static bool take_array(const struct decoder *decoder, const struct video_decoder *video,
                       uint32_t index, const char *folder, uint64_t *raw_bytes,
                       struct error *error) {
  struct channel_format format = decoder->manifest->channels[index];
  const struct decoded_channel *channel = &decoder->channels[index];
  bool is_video = video && format.picture;
  if (is_video) {
    format.rows = format.whole_rows;
    format.columns = format.whole_columns;
  }
  if (format.internal)
    return true;
  uint32_t count = format.rows ? channel_capacity(&format) : channel->count;
  *raw_bytes += (size_t)count * format.components * sizeof(float);
  if (!folder)
    return true;
  float *reals =
      format.type == SAMPLE_REAL ? allocate(count, format.components * sizeof *reals) : NULL;
  if (is_video)
    video_decoder_read(video, index, reals);
  else if (reals)
    read_reals(decoder, index, count, reals);
  bool ok = export_channel(folder, decoder->header.moment.tick, &format,
                           reals ? (void *)reals : channel->now.data, count, error);
  free(reals);
  return ok;
}

static bool take_rebuilt(const struct decoder *decoder, struct rebuilder *rebuilder, uint32_t index,
                         const char *folder, uint64_t *raw_bytes, struct error *error) {
  const struct channel_format *format = &decoder->manifest->channels[index];
  const void *items;
  uint32_t count;
  if (!rebuilder_read(rebuilder, decoder, index, &items, &count, error))
    return false;
  *raw_bytes += (size_t)count * format->components * sizeof(float);
  return !folder ||
         export_channel(folder, decoder->header.moment.tick, format, items, count, error);
}

bool tap_take_arrays(const struct decoder *decoder, const struct video_decoder *video,
                     struct rebuilder *rebuilder, const char *folder, uint64_t *raw_bytes,
                     struct error *error) {
  for (uint32_t c = 0; c < decoder->manifest->channel_count; c++) {
    bool left_out = decoder->manifest->channels[c].superseded && !decoder->channels[c].written[0];
    if (!(left_out ? take_rebuilt(decoder, rebuilder, c, folder, raw_bytes, error)
                   : take_array(decoder, video, c, folder, raw_bytes, error)))
      return false;
  }
  return true;
}
