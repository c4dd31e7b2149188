#include "protocol/codec/video_frame.h"

#include "protocol/support/clock.h"
#include "protocol/support/shared.h"

#include <assert.h>
#include <stdatomic.h>
#include <string.h>

#define STANDING_SECONDS 0.75

static void finish_frame(void *block) {
  struct video_frame *frame = block;
  shared_release(frame->packet);
  shared_release(frame->previous);
}

static uint8_t *put_number(uint8_t *out, uint64_t value, size_t size) {
  return mempcpy(out, &value, size);
}

static struct packet *create_message(const struct video_header *header, const void *data,
                                     size_t size) {
  struct packet *packet =
      shared_create(sizeof *packet + PACKET_PREFIX_SIZE + VIDEO_HEADER_SIZE + size, NULL);
  *packet = (struct packet){.header = {FRAME_VIDEO, header->epoch},
                            .size = VIDEO_HEADER_SIZE + size,
                            .data = (uint8_t *)(packet + 1) + PACKET_PREFIX_SIZE};
  uint8_t *out = put_number(packet->data, FRAME_VIDEO, 2);
  out = put_number(out, VIDEO_HEADER_SIZE, 2);
  out = put_number(out, header->epoch, 4);
  out = put_number(out, header->region, 2);
  out = put_number(out, header->size, 2);
  out = put_number(out, header->index, 4);
  out = put_number(out, header->run, 8);
  out = put_number(out, header->tick, 8);
  memcpy(out, data, size);
  return packet;
}

struct video_frame *video_frame_create(struct video_header header,
                                       const struct video_frame *previous, const void *data,
                                       size_t size) {
  static atomic_uint_fast64_t last_serial;
  assert(header.index == (previous ? previous->header.index + 1 : 0));
  assert(header.index < VIDEO_RUN_LIMIT);
  struct video_frame *frame = shared_create(sizeof *frame, finish_frame);
  *frame = (struct video_frame){header,
                                shared_retain(previous),
                                create_message(&header, data, size),
                                ++last_serial,
                                VIDEO_HEADER_SIZE + size + (previous ? previous->run_bytes : 0),
                                clock_seconds()};
  return frame;
}

bool video_is_message(const void *message, size_t size) {
  return reader_number(&(struct reader){message, size}, 2) == FRAME_VIDEO;
}

bool video_header_read(struct reader *reader, struct video_header *header, struct error *error) {
  uint64_t kind = reader_number(reader, 2), size = reader_number(reader, 2);
  header->epoch = (uint32_t)reader_number(reader, 4);
  header->region = (uint32_t)reader_number(reader, 2);
  header->size = (uint32_t)reader_number(reader, 2);
  header->index = (uint32_t)reader_number(reader, 4);
  header->run = reader_number(reader, 8);
  header->tick = reader_number(reader, 8);
  return (kind == FRAME_VIDEO && size >= VIDEO_HEADER_SIZE &&
          reader_take(reader, size - VIDEO_HEADER_SIZE) && !reader->overrun && reader->size &&
          header->index < VIDEO_RUN_LIMIT) ||
         REFUSE(error, ERROR_BAD_FRAME, "a video frame's header is damaged");
}

void video_backlog_find(struct video_backlog *backlog, const struct video_frame *latest,
                        uint64_t held) {
  const struct video_frame *frame = latest;
  for (backlog->count = 0; frame && frame->serial != held; frame = frame->previous)
    backlog->count++;
  backlog->bytes = (latest ? latest->run_bytes : 0) - (frame ? frame->run_bytes : 0);
  frame = latest;
  for (uint32_t i = backlog->count; i-- && frame; frame = frame->previous)
    backlog->frames[i] = frame;
}

bool video_frame_stands(const struct video_frame *frame, double now) {
  return now - frame->made_at > STANDING_SECONDS;
}
