#include "server/stream/recording/format.h"

#include "protocol/codec/frame.h"
#include "protocol/support/memory.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

static const char magic[12] = "FIELDCAST\r\n\x1a";
enum { HASH_LENGTH = ASSET_HASH_CAPACITY - 1 };

void recording_append_header(struct bytes *out) {
  bytes_append(out, magic, sizeof magic);
  bytes_append_number(out, RECORDING_VERSION, 4);
}

void recording_append_record(struct bytes *out, enum record_kind kind, const void *first,
                             size_t first_size, const void *second, size_t second_size) {
  bytes_append_number(out, kind, 4);
  bytes_append_number(out, first_size + second_size, 4);
  size_t checksum_at = out->size;
  bytes_append_number(out, 0, 8);
  bytes_append(out, first, first_size);
  bytes_append(out, second, second_size);
  uint64_t checksum = XXH3_64bits(out->data + checksum_at + 8, first_size + second_size);
  memcpy(out->data + checksum_at, &checksum, sizeof checksum);
}

double recording_interval(double from, double to) {
  return to > from && to - from < 2 ? to - from : 1.0 / 60;
}

// A record's header, and enough of its data for a frame's header or an asset's hash.
struct peek {
  uint32_t kind, size;
  uint64_t checksum;
  uint8_t start[256];
};

static bool peek_at(const struct recording *recording, uint64_t offset, struct peek *peek) {
  return pread(recording->file, peek, sizeof *peek, (off_t)offset) >= RECORD_HEADER_SIZE &&
         peek->kind && peek->size <= RECORD_SIZE_LIMIT &&
         offset + RECORD_HEADER_SIZE + peek->size <= recording->size;
}

bool recording_read(const struct recording *recording, uint64_t *offset, struct bytes *buffer,
                    struct record *record, struct error *error) {
  struct peek peek;
  buffer->size = 0;
  bool ok = peek_at(recording, *offset, &peek) &&
            pread(recording->file, bytes_extend(buffer, peek.size), peek.size,
                  (off_t)(*offset + RECORD_HEADER_SIZE)) == peek.size &&
            XXH3_64bits(buffer->data, buffer->size) == peek.checksum;
  if (!ok)
    return REFUSE(error, ERROR_BAD_FILE, "the record at byte %" PRIu64 " is damaged", *offset);
  *record = (struct record){peek.kind, buffer->data, buffer->size};
  *offset += RECORD_HEADER_SIZE + peek.size;
  return true;
}

static void note_record(struct recording *recording, uint64_t offset, const struct peek *peek,
                        double *last_time) {
  struct frame_header header;
  struct error ignored;
  if (peek->kind == RECORD_CHAPTER) {
    recording->chapters = reserve(recording->chapters, &recording->chapter_capacity,
                                  recording->chapter_count + 1, sizeof(struct chapter));
    recording->chapters[recording->chapter_count++] = (struct chapter){offset, recording->seconds};
  } else if (peek->kind == RECORD_ASSET && peek->size >= HASH_LENGTH) {
    recording->assets = reserve(recording->assets, &recording->asset_capacity,
                                recording->asset_count + 1, sizeof(struct stored_asset));
    struct stored_asset *asset = &recording->assets[recording->asset_count++];
    *asset = (struct stored_asset){.offset = offset};
    memcpy(asset->hash, peek->start, HASH_LENGTH);
  } else if (peek->kind == RECORD_FRAME && recording->chapter_count &&
             frame_header_read(
                 &(struct reader){peek->start, SMALLER(peek->size, sizeof peek->start)}, &header,
                 &ignored)) {
    recording->seconds += recording_interval(*last_time, header.moment.time);
    *last_time = header.moment.time;
    recording->frame_count++;
    recording->end = offset + RECORD_HEADER_SIZE + peek->size;
  }
}

// A chapter's record is always the same bytes, so it can be found without the headers before it.
// Returns the file's size if there is none.
static uint64_t find_chapter(const struct recording *recording, uint64_t from) {
  struct bytes mark = {0};
  uint8_t block[1 << 16];
  const uint8_t *found = NULL;
  recording_append_record(&mark, RECORD_CHAPTER, "", 0, "", 0);
  for (ssize_t size;
       (size = pread(recording->file, block, sizeof block, (off_t)from)) >= RECORD_HEADER_SIZE;
       from += (uint64_t)size - RECORD_HEADER_SIZE + 1)
    if ((found = memmem(block, (size_t)size, mark.data, mark.size)))
      break;
  bytes_free(&mark);
  return found ? from + (uint64_t)(found - block) : recording->size;
}

// After a power cut a file can have its full length while its last blocks were never written, so
// the end is checked in full.
void recording_scan(struct recording *recording, const atomic_bool *called_off) {
  enum { UNTRUSTED_TAIL = 16 << 20 };
  struct bytes buffer = {0};
  struct peek peek;
  double last_time = INFINITY;
  // The size in the last header may be what is damaged, so a search starts right after that header.
  uint64_t offset = RECORDING_HEADER_SIZE, search_from = offset;
  while (offset < recording->size && !(called_off && *called_off)) {
    bool sound = peek_at(recording, offset, &peek) &&
                 (offset + peek.size + UNTRUSTED_TAIL < recording->size ||
                  recording_read(recording, &(uint64_t){offset}, &buffer, &(struct record){0},
                                 &(struct error){0}));
    if (sound) {
      note_record(recording, offset, &peek, &last_time);
      search_from = offset + RECORD_HEADER_SIZE;
      offset = search_from + peek.size;
    } else {
      offset = find_chapter(recording, search_from);
      search_from = offset + 1;
    }
  }
  bytes_free(&buffer);
  while (recording->chapter_count &&
         recording->chapters[recording->chapter_count - 1].offset >= recording->end)
    recording->chapter_count--;
  while (recording->asset_count &&
         recording->assets[recording->asset_count - 1].offset >= recording->end)
    recording->asset_count--;
}

bool recording_open_unscanned(struct recording *recording, int file, const char *path,
                              struct error *error) {
  *recording = (struct recording){file, path, RECORDING_HEADER_SIZE};
  struct stat status;
  struct {
    char magic[sizeof magic];
    uint32_t version;
  } header;
  if (fstat(file, &status) || pread(file, &header, sizeof header, 0) != sizeof header ||
      memcmp(header.magic, magic, sizeof magic) != 0)
    return REFUSE(error, ERROR_BAD_FILE, "%s: this is not a Fieldcast recording", path);
  if (header.version != RECORDING_VERSION)
    return REFUSE(error, ERROR_UNSUPPORTED,
                  "%s: its version is %u, and this Fieldcast reads version %d", path,
                  header.version, RECORDING_VERSION);
  recording->size = (uint64_t)status.st_size;
  return true;
}

bool recording_open(struct recording *recording, int file, const char *path, struct error *error) {
  bool ok = recording_open_unscanned(recording, file, path, error);
  if (ok)
    recording_scan(recording, NULL);
  return ok;
}

void recording_close(struct recording *recording) {
  close(recording->file);
  free(recording->chapters);
  free(recording->assets);
}

const struct stored_asset *recording_find_asset(const struct recording *recording,
                                                const char *hash) {
  for (size_t i = 0; i < recording->asset_count; i++)
    if (!strcmp(recording->assets[i].hash, hash))
      return &recording->assets[i];
  return NULL;
}

bool recording_fetch(void *context, const char *hash, struct bytes *packed, struct error *error) {
  const struct stored_asset *asset = recording_find_asset(context, hash);
  struct record record;
  if (!asset)
    return REFUSE(error, ERROR_BAD_FILE, "asset %s is missing", hash);
  if (!recording_read(context, &(uint64_t){asset->offset}, packed, &record, error))
    return false;
  if (packed->size < HASH_LENGTH)
    return REFUSE(error, ERROR_BAD_FILE, "the file changed while it was being read");
  memmove(packed->data, packed->data + HASH_LENGTH, packed->size -= HASH_LENGTH);
  return true;
}
