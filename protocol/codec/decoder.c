#include "protocol/codec/decoder.h"

#include "protocol/codec/predict.h"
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
  bytes_free(&decoder->offers);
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

INLINED uint32_t predict_change(const struct section *section, const uint32_t *offer, uint32_t own,
                                uint32_t x, uint32_t y, uint32_t width) {
  const struct predictor *p = &section->header.predictor;
  const struct channel_format *format = section->format;
  ptrdiff_t right = format->components, down = right * width;
  switch (p->neighbours) {
  case NEIGHBOURS_PREVIOUS:
    return x ? offer[-right] : 0;
  case NEIGHBOURS_GUIDE:
    return change_with(own, near_by_guide(offer, format->guide + (size_t)x * format->guide_width,
                                          format->guide_width, format->components));
  case NEIGHBOURS_STENCIL:
    return change_with(own, stencil_fits(x, y, width)
                                ? near_by_stencil(offer, p->stencil, right, down)
                                : near_at_edge(offer, x, y, right, down));
  default:
    return change_alone(own);
  }
}

INLINED void store_sample(void *data, size_t index, uint32_t value, bool bytes) {
  if (bytes)
    ((uint8_t *)data)[index] = (uint8_t)value;
  else
    ((uint32_t *)data)[index] = value;
}

// Takes a copy of the section, which the compiler can then keep in registers.
INLINED void restore_samples(struct section section, struct tile tile, int history, bool bytes,
                             uint32_t *offer) {
  const struct predictor *p = &section.header.predictor;
  void *nows = section.channel->now.data, *lasts = section.channel->last.data;
  size_t components = section.format->components;
  for (uint32_t y = 0; y < tile.height; y++) {
    size_t index = ((size_t)(tile.y + y) * section.format->columns + tile.x) * components;
    for (uint32_t x = 0; x < tile.width; x++) {
      for (size_t end = index + components; index < end; index++, offer++, section.residuals++) {
        uint32_t residual = 0, held = sample_at(nows, index, bytes), last = history ? held : 0;
        uint32_t trend = history == 2 ? last - sample_at(lasts, index, bytes) : 0;
        for (int plane = 0; plane < section.header.planes; plane++)
          residual |= (uint32_t)section.residuals[(size_t)plane * section.plane_size] << 8 * plane;
        uint32_t value =
            last + unzigzag(residual) +
            predict_change(&section, offer, own_term(p, trend, last), x, y, tile.width);
        value &= bytes ? 0xff : UINT32_MAX;
        *offer = p->neighbours == NEIGHBOURS_PREVIOUS ? value - last
                                                      : offer_of(p, value - last, trend, last);
        store_sample(lasts, index, held, bytes);
        store_sample(nows, index, value, bytes);
      }
    }
  }
}

static void restore_tile(struct decoder *decoder, struct section *section, uint32_t index) {
  struct tile tile = channel_tile(section->format, section->header.item_count, index);
  size_t count = (size_t)tile.width * tile.height * section->format->components;
  decoder->offers.size = 0;
  uint32_t *offers = (uint32_t *)bytes_extend(&decoder->offers, count * sizeof *offers);
  // A tile that the last frame left out stood still, so it has no trend.
  bool moving = section->channel->written[index] == decoder->frame_count - 1;
  int history = SMALLER(section->header.predictor.history, moving ? 2 : 1);
  if (section->format->type == SAMPLE_BYTE)
    restore_samples(*section, tile, history, true, offers);
  else
    restore_samples(*section, tile, history, false, offers);
  section->channel->written[index] = decoder->frame_count;
  section->residuals += section->header.planes ? count : 0;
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
      restore_tile(decoder, &section, t);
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
  if (header.kind == FRAME_KEY && header.section_count != decoder->manifest->channel_count)
    return REFUSE(error, ERROR_BAD_FRAME, "the key frame lacks a channel");
  decoder->header = header;
  return true;
}
