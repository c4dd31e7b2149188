#include "server/stream/recording/recorder.h"

#include "protocol/support/file.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/thread.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

#define CHAPTER_SECONDS 5.0
#define RETRY_SECONDS 2.0
enum { RESERVED_BYTES = 100000000 };

// The show's state may be on the same disk, and must still be saved.
static bool leaves_space(int file, size_t size) {
  struct statvfs disk;
  bool enough = fstatvfs(file, &disk) || !disk.f_blocks ||
                (uint64_t)disk.f_bavail * disk.f_frsize >= size + RESERVED_BYTES;
  errno = ENOSPC;
  return enough;
}

static bool write_waiting(struct recorder *recorder) {
  struct recording *recording = &recorder->recording;
  const struct bytes *waiting = &recorder->waiting;
  size_t done = 0;
  ssize_t count = leaves_space(recording->file, waiting->size) ? 0 : -1;
  while (count >= 0 && done < waiting->size) {
    count = pwrite(recording->file, waiting->data + done, waiting->size - done,
                   (off_t)(recording->end + done));
    done += (size_t)LARGER(count, 0);
  }
  bool ok = done == waiting->size;
  if (!ok && !recorder->failing)
    log_error("%s: cannot record: %s. The show goes on, and recording resumes when it can",
              recording->path, strerror(errno));
  if (ok) {
    recording->end += done;
    recorder->assets_written = recording->asset_count;
  } else {
    (void)!ftruncate(recording->file, (off_t)recording->end);
    recording->asset_count = recorder->assets_written;
  }
  recorder->failing |= !ok;
  recorder->waiting.size = 0;
  return ok;
}

// With a failure, the relay gives up a chapter; one that ends by itself shows that all is well
// again.
static void begin_chapter(struct recorder *recorder) {
  if (recorder->failing && recorder->relay.last) {
    log_info("%s: recording again", recorder->recording.path);
    recorder->failing = false;
  }
  // Starts the writing without waiting for it, so that a power cut costs seconds at most.
  sync_file_range(recorder->recording.file, 0, 0, SYNC_FILE_RANGE_WRITE);
}

static bool write_record(void *context, struct record record) {
  ASSERT_THREAD(THREAD_RELAY);
  struct recorder *recorder = context;
  if (!recorder->recording.end && !recorder->waiting.size)
    recording_append_header(&recorder->waiting);
  if (record.kind == RECORD_CHAPTER)
    begin_chapter(recorder);
  recording_append_record(&recorder->waiting, record.kind, record.data, record.size, NULL, 0);
  return record.kind != RECORD_FRAME || write_waiting(recorder);
}

static bool write_asset(void *context, const struct asset *asset) {
  struct recorder *recorder = context;
  struct recording *recording = &recorder->recording;
  if (recording_find_asset(recording, asset->hash))
    return true;
  recording->assets = reserve(recording->assets, &recording->asset_capacity,
                              recording->asset_count + 1, sizeof(struct stored_asset));
  memcpy(recording->assets[recording->asset_count++].hash, asset->hash, sizeof asset->hash);
  recording_append_record(&recorder->waiting, RECORD_ASSET, asset->hash, strlen(asset->hash),
                          asset->packed.data, asset->packed.size);
  return true;
}

// As a power cut leaves a new file: with a length, but none of its data.
static bool is_blank(int file) {
  uint8_t block[4096] = {0};
  ssize_t size = pread(file, block, sizeof block, 0);
  return size > 0 && !block[0] && !memcmp(block, block + 1, sizeof block - 1);
}

static bool set_aside(struct recorder *recorder, struct error *error);

static bool open_locked(struct recorder *recorder, const char *path, struct error *error) {
  int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  recorder->recording = (struct recording){file, path};
  if (file < 0)
    return REFUSE(error, ERROR_SYSTEM, "%s: cannot record to it: %s", path, strerror(errno));
  if (flock(file, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
    return REFUSE(error, ERROR_BUSY, "%s: another server is recording to it", path);
  if (is_blank(file))
    return set_aside(recorder, error);
  return lseek(file, 0, SEEK_END) <= 0 ||
         recording_open_unscanned(&recorder->recording, file, path, error) ||
         REFUSE_IN(error, "--record will not overwrite it");
}

static bool set_aside(struct recorder *recorder, struct error *error) {
  const char *path = recorder->recording.path;
  char kept[PATH_CAPACITY];
  if (!path_format(kept, error, "%s.damaged-%jd", path, (intmax_t)time(NULL)))
    return false;
  if (!access(kept, F_OK) || rename(path, kept))
    return REFUSE(error, ERROR_SYSTEM, "%s: it is damaged, and cannot be moved to %s", path, kept);
  log_warning("%s: it is damaged after byte %" PRIu64 ", so it is kept as %s, and a new one begun",
              path, recorder->recording.end, kept);
  recording_close(&recorder->recording);
  return open_locked(recorder, path, error);
}

// What a cut leaves after the last whole frame is small, and cannot be played. More than that is
// not ours to throw away.
static bool resume(struct recorder *recorder, struct error *error) {
  enum { TORN_TAIL_LIMIT = 64 << 20 };
  struct recording *recording = &recorder->recording;
  recording_scan(recording, &recorder->stopping);
  if (recorder->stopping)
    return false;
  if (recording->size - recording->end > TORN_TAIL_LIMIT)
    return set_aside(recorder, error);
  if (recording->size > recording->end)
    log_warning("%s: its last %" PRIu64
                " bytes are cut off or damaged; recording goes on before them",
                recording->path, recording->size - recording->end);
  recorder->assets_written = recording->asset_count;
  return !ftruncate(recording->file, (off_t)recording->end) ||
         REFUSE(error, ERROR_SYSTEM, "%s: cannot add to it: %s", recording->path, strerror(errno));
}

// On the relay's thread, so that days of recording do not keep the show from starting.
static bool prepare(void *context) {
  struct recorder *recorder = context;
  struct error error;
  bool ok = !recorder->recording.size || resume(recorder, &error);
  if (!ok && !recorder->stopping)
    log_error("%s. The show goes on without a recording", error.message);
  return ok;
}

bool recorder_start(struct recorder *recorder, const char *path, struct error *error) {
  *recorder = (struct recorder){0};
  if (!open_locked(recorder, path, error)) {
    recording_close(&recorder->recording);
    return false;
  }
  relay_start(&recorder->relay,
              (struct relay_sink){write_record, write_asset, recorder, CHAPTER_SECONDS,
                                  RETRY_SECONDS, .public_only = true, .prepare = prepare});
  return true;
}

void recorder_stop(struct recorder *recorder) {
  recorder->stopping = true;
  relay_stop(&recorder->relay);
  fsync(recorder->recording.file);
  recording_close(&recorder->recording);
  bytes_free(&recorder->waiting);
}
