// A recording is a header and then records, each with a checksum, so that it can be read up to
// wherever it was cut off. docs/programming/recordings.md specifies it.
#pragma once

#include "protocol/snapshots/asset.h"
#include "server/stream/relay/record.h"

#include <stdatomic.h>

enum { RECORDING_VERSION = 1, RECORDING_HEADER_SIZE = 16, RECORD_HEADER_SIZE = 16 };

void recording_append_header(struct bytes *out);

// The data is the two parts, one after the other.
void recording_append_record(struct bytes *out, enum record_kind kind, const void *first,
                             size_t first_size, const void *second, size_t second_size);

struct chapter {
  uint64_t offset;
  double time; // seconds into the recording
};

struct stored_asset {
  char hash[ASSET_HASH_CAPACITY];
  uint64_t offset;
};

// What one pass over the records' headers finds.
struct recording {
  int file;
  const char *path;
  uint64_t end;  // of the last whole frame
  uint64_t size; // of the file
  uint64_t frame_count;
  double seconds;
  struct chapter *chapters;
  struct stored_asset *assets;
  size_t chapter_count, chapter_capacity, asset_count, asset_capacity;
};

// Takes over the open file. Close it even after a failure.
bool recording_open(struct recording *recording, int file, const char *path, struct error *error);
void recording_close(struct recording *recording);

// The same in two steps, of which only the second takes longer as the recording grows. It passes
// over damage to the next chapter, and stops short once `called_off`, which may be NULL, is set.
bool recording_open_unscanned(struct recording *recording, int file, const char *path,
                              struct error *error);
void recording_scan(struct recording *recording, const atomic_bool *called_off);

// Reads the record at `*offset` into `buffer`, checks it, and moves the offset on.
bool recording_read(const struct recording *recording, uint64_t *offset, struct bytes *buffer,
                    struct record *record, struct error *error);

// NULL if there is none.
const struct stored_asset *recording_find_asset(const struct recording *recording,
                                                const char *hash);

// For a receiver, with the recording as `context`.
bool recording_fetch(void *context, const char *hash, struct bytes *packed, struct error *error);

// How long to wait between two frames. Where recordings were joined, or frames lost, it is one
// tick.
double recording_interval(double from, double to);
