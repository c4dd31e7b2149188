#include "server/stream/nats/pieces.h"

#include "protocol/support/memory.h"

void piece_write(struct piece_writer *writer, struct record record, size_t *offset, size_t limit) {
  struct bytes *piece = &writer->piece;
  size_t size = SMALLER(record.size - *offset, limit - PIECE_HEADER_SIZE);
  piece->size = 0;
  bytes_append_number(piece, PIECE_VERSION, 2);
  bytes_append_number(piece, record.kind, 2);
  bytes_append_number(piece, record.size, 4);
  bytes_append_number(piece, *offset, 4);
  bytes_append_number(piece, writer->session, 8);
  bytes_append_number(piece, ++writer->number, 8);
  if (size)
    bytes_append(piece, (const char *)record.data + *offset, size);
  *offset += size;
}

bool piece_read(struct piece_reader *reader, const void *data, size_t size, struct record *record,
                bool *gap) {
  struct reader piece = {data, size};
  uint64_t version = reader_number(&piece, 2), kind = reader_number(&piece, 2);
  uint64_t total = reader_number(&piece, 4), offset = reader_number(&piece, 4);
  uint64_t session = reader_number(&piece, 8), number = reader_number(&piece, 8);
  if (piece.overrun || version != PIECE_VERSION || total > RECORD_SIZE_LIMIT ||
      offset + piece.size > total)
    return false;
  bool follows = session == reader->session && number == reader->number + 1;
  *gap |= !follows;
  reader->session = session;
  reader->number = number;
  if (!offset || !follows)
    reader->whole.size = 0;
  if (offset != reader->whole.size)
    return false;
  bytes_append(&reader->whole, piece.data, piece.size);
  *record = (struct record){(enum record_kind)kind, reader->whole.data, reader->whole.size};
  return reader->whole.size == total;
}
