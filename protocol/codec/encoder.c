#include "protocol/codec/encoder.h"

#include "protocol/codec/pieces.h"
#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"

#include <stdlib.h>
#include <string.h>

struct section {
  uint32_t channel;
  struct prediction prediction;
  size_t first_piece, piece_count;
  struct bytes tiles, offers;
};

struct encoder_memory {
  struct section of_channel[CHANNEL_LIMIT], *sections[CHANNEL_LIMIT];
  struct pieces pieces;
  struct bytes frame, mask;
};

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

static const void *usable_data(const struct snapshot *earlier, uint32_t channel, uint32_t count) {
  bool usable = earlier && earlier->channels[channel]->count == count &&
                !(earlier->manifest->channels[channel].discrete &&
                  !earlier->manifest->channels[channel].rows);
  return usable ? earlier->channels[channel]->data : NULL;
}

// `snapshots` are this one, the last and the one before. False if nothing is newer than `base`.
static bool plan_section(struct encoder_memory *memory, uint32_t channel, uint64_t base,
                         const struct snapshot *const snapshots[3]) {
  struct section *section = &memory->of_channel[channel];
  const struct samples *samples = snapshots[0]->channels[channel];
  const struct channel_format *format = &snapshots[0]->manifest->channels[channel];
  uint32_t all_tiles = channel_tile_count(format);
  uint32_t *tiles = scratch_of(&section->tiles, all_tiles * sizeof *tiles), tile_count = 0;
  for (uint32_t t = 0; t < all_tiles; t++)
    if (samples->stamps[t] > base)
      tiles[tile_count++] = t;
  if (!tile_count)
    return false;
  const void *last = usable_data(snapshots[1], channel, samples->count);
  const void *before = last ? usable_data(snapshots[2], channel, samples->count) : NULL;
  size_t offer_count = (size_t)samples->count * format->components + RESIDUALS_SLACK;
  section->channel = channel;
  section->prediction = (struct prediction){
      {format, samples->count, samples->data, last, before, tiles, tile_count},
      .offers =
          format->guide ? scratch_of(&section->offers, offer_count * sizeof(uint32_t)) : NULL};
  section->first_piece = memory->pieces.count;
  pieces_add(&memory->pieces, &section->prediction);
  section->piece_count = memory->pieces.count - section->first_piece;
  return true;
}

// Gives back the space beyond `end`.
static void end_blocks(struct bytes *frame, const uint8_t *end) {
  frame->size = (size_t)(end - frame->data);
}

static void add_mask(struct encoder_memory *memory, const struct section_input *input,
                     size_t size) {
  uint8_t *mask = memset(scratch_of(&memory->mask, size), 0, size);
  for (uint32_t i = 0; i < input->tile_count; i++)
    mask[input->tiles[i] / 8] |= (uint8_t)(1 << input->tiles[i] % 8);
  uint8_t *out = bytes_extend(&memory->frame, blocks_bound(size));
  end_blocks(&memory->frame, blocks_compress(memory->pieces.compressor, mask, size, out));
}

static void add_plane(struct encoder_memory *memory, const struct piece *piece, int plane) {
  const uint8_t *blocks = memory->pieces.packed.data + piece->place;
  for (int lower = 0; lower < plane; lower++)
    blocks += piece->plane_sizes[lower];
  if (plane < piece->planes) {
    bytes_append(&memory->frame, blocks, piece->plane_sizes[plane]);
  } else {
    uint8_t *out = bytes_extend(&memory->frame, blocks_bound(piece->sample_count / 1024));
    end_blocks(&memory->frame, blocks_repeat(0, piece->sample_count, out));
  }
}

static void add_section(struct encoder_memory *memory, const struct section *section) {
  const struct section_input *input = &section->prediction.input;
  const struct piece *pieces = memory->pieces.items;
  struct section_header header = {section->channel, input->item_count,
                                  .predictor = section->prediction.predictor};
  size_t end_piece = section->first_piece + section->piece_count, sample_count = 0;
  for (size_t i = section->first_piece; i < end_piece; i++) {
    header.planes = LARGER(header.planes, pieces[i].planes);
    sample_count += pieces[i].sample_count;
  }
  uint32_t all_tiles = channel_tile_count(input->format);
  size_t mask_size = all_tiles > 1 ? (all_tiles + 7) / 8 : 0;
  size_t unpacked_size = mask_size + sample_count * (size_t)header.planes;

  struct bytes *frame = &memory->frame;
  size_t start = frame->size;
  bytes_extend(frame, SECTION_HEADER_SIZE);
  if (unpacked_size) {
    end_blocks(frame, blocks_write_header(unpacked_size, bytes_extend(frame, BLOCKS_HEADER_LIMIT)));
    size_t first_block = frame->size;
    add_mask(memory, input, mask_size);
    for (int plane = 0; plane < header.planes; plane++)
      for (size_t i = section->first_piece; i < end_piece; i++)
        add_plane(memory, &pieces[i], plane);
    blocks_finish(frame->data + first_block, frame->data + frame->size);
  }
  header.packed_size = (uint32_t)(frame->size - start - SECTION_HEADER_SIZE);
  section_header_write(&header, frame->data + start);
}

static struct packet *encode(struct encoder *encoder, struct frame_header header,
                             const struct snapshot *now, const struct snapshot *last,
                             const struct snapshot *before) {
  if (encoder->epoch != now->manifest->epoch)
    encoder_free(encoder); // one key frame of a painting takes tens of megabytes
  if (!encoder->memory)
    encoder->memory = allocate(1, sizeof *encoder->memory);
  struct encoder_memory *memory = encoder->memory;
  header.epoch = encoder->epoch = now->manifest->epoch;
  header.sequence = now->sequence;
  header.moment = now->moment;
  uint64_t older_base = 0;
  pieces_clear(&memory->pieces);
  for (uint32_t c = 0; c < now->manifest->channel_count; c++) {
    if (!plan_section(memory, c, header.base, (const struct snapshot *[]){now, last, before}))
      continue;
    memory->sections[header.section_count++] = &memory->of_channel[c];
    if (before && memory->of_channel[c].prediction.input.before)
      older_base = before->sequence;
  }

  double started = clock_seconds(), compressing = pieces_encode(&memory->pieces);
  encoder->compress_seconds += compressing * (clock_seconds() - started);

  frame_header_write(&header, scratch_of(&memory->frame, FRAME_HEADER_SIZE));
  for (size_t i = 0; i < header.section_count; i++)
    add_section(memory, memory->sections[i]);
  struct packet *packet = packet_create(header, memory->frame.data, memory->frame.size);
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

size_t encoder_scratch_bytes(const struct encoder *encoder) {
  const struct encoder_memory *memory = encoder->memory;
  return memory ? memory->pieces.packed.capacity + memory->frame.capacity : 0;
}

void encoder_free(struct encoder *encoder) {
  struct encoder_memory *memory = encoder->memory;
  if (!memory)
    return;
  for (size_t c = 0; c < CHANNEL_LIMIT; c++) {
    bytes_free(&memory->of_channel[c].tiles);
    bytes_free(&memory->of_channel[c].offers);
  }
  pieces_free(&memory->pieces);
  bytes_free(&memory->frame);
  bytes_free(&memory->mask);
  free(memory);
  encoder->memory = NULL;
}
