#include "protocol/codec/frame.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <string.h>

// The first release's headers end before the coarseness.
enum { SHORTEST_HEADER_SIZE = 60, MOST_COARSENESS = 30 };

static uint8_t *put_number(uint8_t *out, uint64_t value, size_t size) {
  return mempcpy(out, &value, size);
}

void frame_header_write(const struct frame_header *header, uint8_t out[FRAME_HEADER_SIZE]) {
  const struct moment *moment = &header->moment;
  out = put_number(out, header->kind, 2);
  out = put_number(out, FRAME_HEADER_SIZE, 2);
  out = put_number(out, header->epoch, 4);
  out = put_number(out, header->sequence, 8);
  out = put_number(out, header->base, 8);
  out = put_number(out, moment->tick, 8);
  out = mempcpy(out, &moment->time, sizeof moment->time);
  out = mempcpy(out, moment->eye, sizeof moment->eye);
  out = mempcpy(out, &moment->brightness, sizeof moment->brightness);
  out = put_number(out, header->section_count, 4);
  put_number(out, moment->coarseness, 4);
}

bool frame_header_read(struct reader *reader, struct frame_header *header, struct error *error) {
  struct moment *moment = &header->moment;
  header->kind = (enum frame_kind)reader_number(reader, 2);
  size_t size = reader_number(reader, 2);
  header->epoch = (uint32_t)reader_number(reader, 4);
  header->sequence = reader_number(reader, 8);
  header->base = reader_number(reader, 8);
  moment->tick = reader_number(reader, 8);
  reader_copy(reader, &moment->time, sizeof moment->time);
  reader_copy(reader, moment->eye, sizeof moment->eye);
  reader_copy(reader, &moment->brightness, sizeof moment->brightness);
  header->section_count = (uint32_t)reader_number(reader, 4);
  if (header->kind < FRAME_KEY || header->kind > FRAME_REFRESH)
    return REFUSE(error, ERROR_UNSUPPORTED, "a binary message of unknown kind %d", header->kind);
  struct reader rest = {.size = size - SHORTEST_HEADER_SIZE};
  if (size < SHORTEST_HEADER_SIZE || !(rest.data = reader_take(reader, rest.size)))
    return REFUSE(error, ERROR_BAD_FRAME, "the frame's header is cut short");
  uint64_t coarseness = reader_number(&rest, 4);
  moment->coarseness = (uint32_t)SMALLER(coarseness, MOST_COARSENESS);
  return isfinite(moment->time + moment->eye[0] + moment->eye[1] + moment->eye[2] +
                  moment->brightness) ||
         REFUSE(error, ERROR_BAD_FRAME, "the frame's header holds a number that is not finite");
}

void section_header_write(const struct section_header *header, uint8_t out[SECTION_HEADER_SIZE]) {
  const struct predictor *predictor = &header->predictor;
  out = put_number(out, header->channel, 4);
  out = put_number(out, header->item_count, 4);
  out = put_number(out, header->packed_size, 4);
  out = put_number(out, (uint64_t)header->planes, 1);
  out = put_number(out, (uint64_t)predictor->history, 1);
  out = put_number(out, predictor->neighbours, 2);
  out = mempcpy(out, predictor->blend, sizeof predictor->blend);
  memcpy(out, predictor->stencil, sizeof predictor->stencil);
}

void section_header_read(struct reader *reader, struct section_header *header) {
  struct predictor *predictor = &header->predictor;
  header->channel = (uint32_t)reader_number(reader, 4);
  header->item_count = (uint32_t)reader_number(reader, 4);
  header->packed_size = (uint32_t)reader_number(reader, 4);
  header->planes = (int)reader_number(reader, 1);
  predictor->history = (int)reader_number(reader, 1);
  predictor->neighbours = (enum neighbours)reader_number(reader, 2);
  reader_copy(reader, predictor->blend, sizeof predictor->blend);
  reader_copy(reader, predictor->stencil, sizeof predictor->stencil);
}
