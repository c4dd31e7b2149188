#include "protocol/codec/decoder.h"

#include "protocol/codec/restore.h"
#include "protocol/codec/weights.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"

#include <stdlib.h>
#include <string.h>
#include <zstd.h>

void decoder_init(struct decoder *decoder, const struct manifest *manifest) {
  *decoder = (struct decoder){shared_retain(manifest),
                              allocate(manifest->channel_count, sizeof *decoder->channels),
                              manifest->epoch, .zstd = ZSTD_createDCtx()};
  for (uint32_t c = 0; c < manifest->channel_count; c++)
    decoder->channels[c].written =
        allocate(channel_tile_count(&manifest->channels[c]), sizeof(uint64_t));
}

void decoder_free(struct decoder *decoder) {
  for (uint32_t c = 0; decoder->manifest && c < decoder->manifest->channel_count; c++) {
    bytes_free(&decoder->channels[c].now);
    bytes_free(&decoder->channels[c].last);
    free(decoder->channels[c].written);
  }
  free(decoder->channels);
  shared_release(decoder->manifest);
  ZSTD_freeDCtx(decoder->zstd);
  bytes_free(&decoder->unpacked);
  bytes_free(&decoder->scratch);
  *decoder = (struct decoder){0};
}

// A section being read.
struct section {
  struct section_header header;
  const struct channel_format *format;
  struct decoded_channel *channel;
  const uint8_t *residuals; // the next one's lowest byte
  size_t plane_size;
};

static void read_tile(struct decoder *decoder, struct section *section, uint32_t index) {
  const struct section_header *header = &section->header;
  struct decoded_channel *channel = section->channel;
  struct tile tile = channel_tile(section->format, header->item_count, index);
  const struct channel_format *format = section->format;
  const struct predictor *predictor = &header->predictor;
  size_t pitch = (size_t)format->columns * format->components;
  size_t first = (tile.y * pitch + (size_t)tile.x * format->components) * sample_size(format);
  // A tile that the last frame left out stood still, so it has no trend.
  bool moving = channel->written[index] == decoder->frame_count - 1;
  struct stencil stencil = stencil_of(predictor);
  struct restoration job = {
      .now = channel->now.data + first,
      .last = channel->last.data + first,
      .bytes = format->type == SAMPLE_BYTE,
      .width = tile.width,
      .height = tile.height,
      .components = format->components,
      .pitch = pitch,
      .residuals = section->residuals,
      .plane_size = section->plane_size,
      .planes = header->planes,
      .history = SMALLER(predictor->history, moving ? 2 : 1),
      .blend = blend_of(predictor),
      .previous = predictor->neighbours == NEIGHBOURS_PREVIOUS,
      .stencil = predictor->neighbours == NEIGHBOURS_STENCIL ? &stencil : NULL,
      .guide = predictor->neighbours == NEIGHBOURS_GUIDE ? format->guide : NULL,
      .guide_width = format->guide_width,
  };
  size_t scratch_size = restore_scratch_size(tile.width, format->components) * sizeof(uint32_t);
  decoder->scratch.size = 0;
  restore_tile(&job, (uint32_t *)bytes_extend(&decoder->scratch, scratch_size));
  channel->written[index] = decoder->frame_count;
  if (header->planes)
    section->residuals += (size_t)tile.width * tile.height * section->format->components;
}

static bool section_is_sound(const struct section *section, enum frame_kind kind) {
  const struct section_header *header = &section->header;
  const struct channel_format *format = section->format;
  enum neighbours neighbours = header->predictor.neighbours;
  bool suits = neighbours == NEIGHBOURS_NONE ||
               (format->rows ? neighbours == NEIGHBOURS_STENCIL
                             : neighbours == NEIGHBOURS_PREVIOUS ||
                                   (neighbours == NEIGHBOURS_GUIDE && format->guide));
  bool has_history = kind == FRAME_DELTA && header->item_count == section->channel->count;
  uint32_t capacity = channel_capacity(format);
  return suits && header->planes <= 4 && header->predictor.history <= (has_history ? 2 : 0) &&
         (format->rows ? header->item_count == capacity : header->item_count <= capacity);
}

static void resize(struct bytes *samples, size_t size) {
  size_t added = size - SMALLER(size, samples->size);
  memset(bytes_extend(samples, added), 0, added);
  samples->size = size;
}

static bool has_tile(const uint8_t *mask, uint32_t index) {
  return !mask || mask[index / 8] >> index % 8 & 1;
}

static bool read_section(struct decoder *decoder, struct reader *reader, enum frame_kind kind) {
  struct section section;
  const struct section_header *header = &section.header;
  section_header_read(reader, &section.header);
  const uint8_t *packed = reader_take(reader, header->packed_size);
  if (!packed || header->channel >= decoder->manifest->channel_count)
    return false;
  const struct channel_format *format = section.format =
      &decoder->manifest->channels[header->channel];
  struct decoded_channel *channel = section.channel = &decoder->channels[header->channel];
  uint32_t tile_count = channel_tile_count(format);
  size_t mask_size = tile_count > 1 ? (tile_count + 7) / 8 : 0;
  size_t sample_count = (size_t)header->item_count * format->components;
  uint64_t size = header->packed_size ? ZSTD_getFrameContentSize(packed, header->packed_size) : 0;
  if (channel->changed || !section_is_sound(&section, kind) || size < mask_size ||
      size > mask_size + sample_count * (size_t)header->planes)
    return false;
  decoder->unpacked.size = 0;
  uint8_t *unpacked = bytes_extend(&decoder->unpacked, size), *mask = mask_size ? unpacked : NULL;
  if (ZSTD_decompressDCtx(decoder->zstd, unpacked, size, packed, header->packed_size) != size)
    return false;

  section.residuals = unpacked + mask_size;
  section.plane_size = 0;
  for (uint32_t t = 0; t < tile_count; t++) {
    struct tile tile = channel_tile(format, header->item_count, t);
    section.plane_size +=
        has_tile(mask, t) ? (size_t)tile.width * tile.height * format->components : 0;
  }
  if (size != mask_size + section.plane_size * (size_t)header->planes)
    return false;
  resize(&channel->now, sample_count * sample_size(format));
  resize(&channel->last, sample_count * sample_size(format));
  channel->count = header->item_count;
  channel->changed = true;
  for (uint32_t t = 0; t < tile_count; t++)
    if (has_tile(mask, t))
      read_tile(decoder, &section, t);
  return true;
}

static bool follows(const struct frame_header *header, uint64_t held) {
  return header->kind == FRAME_KEY ||
         (held && (header->kind == FRAME_DELTA ? held == header->base : held >= header->base));
}

bool decoder_apply(struct decoder *decoder, const void *frame, size_t size, struct error *error) {
  struct reader reader = {frame, size};
  struct frame_header header;
  if (!frame_header_read(&reader, &header, error)) {
    decoder->header.sequence *= error->code == ERROR_UNSUPPORTED;
    return false;
  }
  uint64_t held = decoder->header.sequence;
  decoder->header.sequence = 0;
  if (header.epoch != decoder->epoch || !follows(&header, held))
    return REFUSE(error, ERROR_BAD_FRAME, "the frame builds on one that did not arrive");
  decoder->frame_count++;
  for (uint32_t c = 0; c < decoder->manifest->channel_count; c++)
    decoder->channels[c].changed = false;
  for (uint32_t i = 0; i < header.section_count; i++)
    if (!read_section(decoder, &reader, header.kind))
      return REFUSE(error, ERROR_BAD_FRAME, "section %u of the frame is damaged", i);
  for (uint32_t c = 0; header.kind == FRAME_KEY && c < decoder->manifest->channel_count; c++) {
    const struct channel_format *format = &decoder->manifest->channels[c];
    if (!decoder->channels[c].changed && !format->picture && !format->superseded)
      return REFUSE(error, ERROR_BAD_FRAME, "the key frame lacks a channel");
  }
  decoder->header = header;
  return true;
}
