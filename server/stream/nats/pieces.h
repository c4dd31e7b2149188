// Records cut to fit NATS's payload limit. Pieces are numbered, so that a lost one is noticed.
#pragma once

#include "protocol/support/bytes.h"
#include "server/stream/relay/record.h"

enum { PIECE_VERSION = 1, PIECE_HEADER_SIZE = 28 };

struct piece_writer {
  uint64_t session; // differs each time that an publisher starts
  uint64_t number;
  struct bytes piece;
};

// Leaves in `piece` the record's piece that starts at `*offset`, of at most `limit` bytes, and
// moves the offset on.
void piece_write(struct piece_writer *writer, struct record record, size_t *offset, size_t limit);

// Zero is ready to use.
struct piece_reader {
  uint64_t session, number;
  struct bytes whole;
};

// With true, `record` is whole, and valid until the next call. `gap` is set if pieces were missed.
bool piece_read(struct piece_reader *reader, const void *data, size_t size, struct record *record,
                bool *gap);
