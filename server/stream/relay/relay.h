// Takes the full-rate stream from the hub and writes it as records, on a thread of its own, so that
// a slow disk or network never reaches the room. When too many frames wait, the oldest is dropped,
// and the next is encoded afresh.
#pragma once

#include "server/stream/encoding/chains.h"
#include "server/stream/relay/record.h"

#include <pthread.h>

enum { RELAY_DEPTH = 30 };

// Called on the relay's thread. After a write fails, nothing more is written until the next
// chapter.
struct relay_sink {
  bool (*write)(void *context, struct record record);
  // Optional. Comes before each scene or notice that refers to the asset.
  bool (*write_asset)(void *context, const struct asset *asset);
  void *context;
  double chapter_seconds; // the longest between chapters
  double retry_seconds;   // the shortest
  bool public_only;       // leave out the notices for operators
  // Optional. Comes first; after a failure nothing is written.
  bool (*prepare)(void *context);
};

struct relay {
  struct relay *next;
  struct relay_sink sink;
  pthread_t thread;
  atomic_bool chapter_wanted;

  pthread_mutex_t lock;
  pthread_cond_t changed;
  struct bundle *bundles[RELAY_DEPTH];
  int first, count;
  struct manifest *scenes[2];     // the last two announced, newest first
  const struct manifest *running; // only compared, so it holds no reference
  struct assets *attachments;
  cJSON *notices, *fresh_notices; // by type: all, and those not yet written
  bool scene_is_fresh, stopping;

  // The thread's own.
  struct encoder encoder;
  struct snapshot *last, *before;
  uint64_t videos_written[VIDEO_STREAM_LIMIT]; // the serial of each stream's last frame
  double chapter_at;
};

void relay_start(struct relay *relay, struct relay_sink sink);

// Writes what is waiting first. Take it off the hub's list before.
void relay_stop(struct relay *relay);

void relay_announce(struct relay *relay, const struct manifest *manifest);
void relay_notice(struct relay *relay, const cJSON *notice, const struct assets *attachments);
void relay_frame(struct relay *relay, const struct bundle *bundle);

// For any thread. `owner` gets a reference to the shared block that holds the asset, or NULL.
const struct asset *relay_find_asset(struct relay *relay, const char *hash, void **owner);
