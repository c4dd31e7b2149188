#include "protocol/codec/encoder.h"

#include "protocol/codec/residuals.h"
#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"

#include <stdlib.h>
#include <string.h>
#define ZSTD_STATIC_LINKING_ONLY // for a context in our own memory, and one parameter
#include <zstd.h>

struct packet *packet_create(struct frame_header header, const void *data, size_t size) {
  struct packet *packet = shared_create(sizeof *packet + PACKET_PREFIX_SIZE + size, NULL);
  *packet = (struct packet){header, 0, size, (uint8_t *)(packet + 1) + PACKET_PREFIX_SIZE};
  memcpy(packet->data, data, size);
  return packet;
}

struct packet *packet_renumber(const struct packet *packet, struct frame_header header) {
  struct reader sections = {packet->data, packet->size};
  frame_header_read(&sections, &(struct frame_header){0}, &(struct error){0});
  header.section_count = packet->header.section_count;
  size_t size = FRAME_HEADER_SIZE + sections.size;
  struct packet *copy = packet_create(header, sections.data - FRAME_HEADER_SIZE, size);
  frame_header_write(&header, copy->data);
  return copy;
}

static void *scratch_of(struct bytes *bytes, size_t size) {
  bytes->size = 0;
  return bytes_extend(bytes, size);
}

// Residuals are mostly noise and runs of zeros. Short matches in noise cost more than the Huffman
// codes that they replace, so zstd is set to find few. It gets its memory from us, since it would
// otherwise shrink and grow it again for as long as channels of different sizes take turns.
static ZSTD_CCtx *create_compressor(struct encoder *encoder) {
  size_t size = 2 * ZSTD_estimateCStreamSize(1); // what is not used is never touched
  encoder->zstd_memory = reallocate(NULL, 1, size);
  ZSTD_CCtx *zstd = ZSTD_initStaticCCtx(encoder->zstd_memory, size);
  if (!zstd)
    abort();
  ZSTD_CCtx_reset(zstd, ZSTD_reset_parameters); // one made this way starts without the defaults
  ZSTD_CCtx_setParameter(zstd, ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(zstd, ZSTD_c_minMatch, 7);
  ZSTD_CCtx_setParameter(zstd, ZSTD_c_hashLog, 6);
  return zstd;
}

// The search for matches can stride over noise. That would also turn Huffman coding off, unless
// this zstd lets us insist on it.
static void set_stride(ZSTD_CCtx *zstd, bool noisy) {
  if (!ZSTD_isError(ZSTD_CCtx_setParameter(zstd, ZSTD_c_literalCompressionMode, ZSTD_ps_enable)))
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_targetLength, noisy ? 32 : 2);
}

// Each part ends a block, and so gets a Huffman table of its own.
static void compress_part(struct encoder *encoder, const void *data, size_t size, bool last) {
  size_t space = ZSTD_compressBound(size) + 64;
  ZSTD_inBuffer in = {data, size, 0};
  ZSTD_outBuffer out = {bytes_extend(&encoder->frame, space), space, 0};
  if (ZSTD_compressStream2(encoder->zstd, &out, &in, last ? ZSTD_e_end : ZSTD_e_flush))
    abort(); // it had all the space that it can need, so this cannot happen
  encoder->frame.size -= space - out.pos;
}

static void compress_section(struct encoder *encoder, size_t mask_size, size_t sample_count,
                             int planes, size_t nonzero) {
  double started = clock_seconds();
  if (!encoder->zstd)
    encoder->zstd = create_compressor(encoder);
  set_stride(encoder->zstd, nonzero > sample_count / 8);
  ZSTD_CCtx_setPledgedSrcSize(encoder->zstd, mask_size + sample_count * (size_t)planes);
  if (mask_size)
    compress_part(encoder, encoder->mask.data, mask_size, planes == 0);
  uint8_t *bytes = scratch_of(&encoder->plane, sample_count);
  for (int plane = 0; plane < planes; plane++) {
    residuals_take_plane((uint32_t *)encoder->residuals.data, sample_count, plane, bytes);
    compress_part(encoder, bytes, sample_count, plane == planes - 1);
  }
  encoder->compress_seconds += clock_seconds() - started;
}

static void add_section(struct encoder *encoder, uint32_t channel,
                        const struct section_input *input) {
  const struct channel_format *format = input->format;
  struct section_header header = {channel, input->item_count, .predictor = predictor_fit(input)};
  uint32_t all_tiles = channel_tile_count(format), all_bits = 0, nonzero = 0;
  size_t mask_size = all_tiles > 1 ? (all_tiles + 7) / 8 : 0;
  uint8_t *mask = memset(scratch_of(&encoder->mask, mask_size + 1), 0, mask_size + 1);
  encoder->residuals.size = 0;
  for (uint32_t i = 0; i < input->tile_count; i++) {
    struct tile tile = channel_tile(format, input->item_count, input->tiles[i]);
    size_t size = (size_t)tile.width * tile.height * format->components * sizeof(uint32_t);
    mask[input->tiles[i] / 8] |= (uint8_t)(1 << input->tiles[i] % 8);
    struct residual_totals totals =
        residuals_find(input, &header.predictor, tile, scratch_of(&encoder->scratch, 2 * size),
                       (uint32_t *)bytes_extend(&encoder->residuals, size));
    all_bits |= totals.bits;
    nonzero += totals.nonzero;
  }
  for (; all_bits; all_bits >>= 8)
    header.planes++;

  size_t start = encoder->frame.size;
  bytes_extend(&encoder->frame, SECTION_HEADER_SIZE);
  if (mask_size || header.planes)
    compress_section(encoder, mask_size, encoder->residuals.size / sizeof(uint32_t), header.planes,
                     nonzero);
  header.packed_size = (uint32_t)(encoder->frame.size - start - SECTION_HEADER_SIZE);
  section_header_write(&header, encoder->frame.data + start);
}

static const void *usable_data(const struct snapshot *earlier, uint32_t channel, uint32_t count) {
  bool usable = earlier && earlier->channels[channel]->count == count &&
                !(earlier->manifest->channels[channel].discrete &&
                  !earlier->manifest->channels[channel].rows);
  return usable ? earlier->channels[channel]->data : NULL;
}

static struct packet *encode(struct encoder *encoder, struct frame_header header,
                             const struct snapshot *now, const struct snapshot *last,
                             const struct snapshot *before) {
  if (encoder->epoch != now->manifest->epoch)
    encoder_free(encoder); // one key frame of a painting takes tens of megabytes
  header.epoch = encoder->epoch = now->manifest->epoch;
  header.sequence = now->sequence;
  header.moment = now->moment;
  uint64_t older_base = 0;
  scratch_of(&encoder->frame, FRAME_HEADER_SIZE);
  for (uint32_t c = 0; c < now->manifest->channel_count; c++) {
    const struct samples *samples = now->channels[c];
    const struct channel_format *format = &now->manifest->channels[c];
    uint32_t all_tiles = channel_tile_count(format);
    uint32_t *tiles = scratch_of(&encoder->tiles, all_tiles * sizeof *tiles);
    struct section_input input = {format, samples->count, samples->data,
                                  usable_data(last, c, samples->count), .tiles = tiles};
    input.before = input.last ? usable_data(before, c, samples->count) : NULL;
    for (uint32_t t = 0; t < all_tiles; t++)
      if (samples->stamps[t] > header.base)
        tiles[input.tile_count++] = t;
    if (!input.tile_count)
      continue;
    add_section(encoder, c, &input);
    header.section_count++;
    if (input.before && before)
      older_base = before->sequence;
  }
  frame_header_write(&header, encoder->frame.data);

  struct packet *packet = packet_create(header, encoder->frame.data, encoder->frame.size);
  packet->older_base = older_base;
  return packet;
}

struct packet *encode_delta(struct encoder *encoder, const struct snapshot *now,
                            const struct snapshot *last, const struct snapshot *before) {
  return encode(encoder, (struct frame_header){FRAME_DELTA, .base = last->sequence}, now, last,
                before);
}

struct packet *encode_refresh(struct encoder *encoder, const struct snapshot *now, uint64_t since) {
  return encode(encoder, (struct frame_header){since ? FRAME_REFRESH : FRAME_KEY, .base = since},
                now, NULL, NULL);
}

void encoder_free(struct encoder *encoder) {
  free(encoder->zstd_memory);
  struct bytes *buffers[] = {&encoder->frame,   &encoder->tiles,     &encoder->mask,
                             &encoder->scratch, &encoder->residuals, &encoder->plane};
  for (size_t i = 0; i < COUNT_OF(buffers); i++)
    bytes_free(buffers[i]);
  encoder->zstd = encoder->zstd_memory = NULL;
}
