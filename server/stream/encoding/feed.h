// Carries a source's output to the hub: snapshots through the encoding thread, and messages around
// it.
#pragma once

#include "server/stream/encoding/chains.h"

#include <pthread.h>
#include <uv.h>

// When more snapshots than this wait to be encoded, the oldest is dropped. When as many bundles
// wait for the loop, encoding waits too.
enum { FEED_DEPTH = 4 };

// Called on the loop's thread. They borrow what they are given.
struct feed_listener {
  void (*announce)(void *context, struct manifest *manifest);
  void (*attach)(void *context, const struct assets *assets);
  void (*notice)(void *context, const cJSON *message);
  void (*bundle)(void *context, const struct bundle *bundle);
  void *context;
};

struct feed {
  struct chains chains;
  atomic_uint ready_epoch; // the announced scene that every projector has loaded
  atomic_uint_fast64_t dropped;

  struct feed_listener listener;
  uv_async_t wake;
  pthread_t thread;
  pthread_mutex_t lock;
  pthread_cond_t changed;
  struct snapshot *snapshots[FEED_DEPTH];
  struct bundle *bundles[FEED_DEPTH];
  int snapshot_count, bundle_count;
  struct manifest *announced;
  struct assets *attachments;
  cJSON *notices; // by type
  struct picture_demand demand;
  bool stopping;
};

void feed_start(struct feed *feed, uv_loop_t *loop, struct feed_listener listener);

// After the source has stopped. The feed must stay until the loop has run dry.
void feed_stop(struct feed *feed);

// These are for any thread.

// Takes over the reference.
void feed_push(struct feed *feed, struct snapshot *snapshot);

// The hub says which pictures it needs, and a source that can make them asks.
void feed_set_demand(struct feed *feed, const struct picture_demand *demand);
struct picture_demand feed_demand(struct feed *feed);

// Tells clients of a scene before its first frame, so that they can load it.
void feed_announce(struct feed *feed, const struct manifest *manifest);

// Replaces the assets that notices refer to, with a copy of these.
void feed_attach(struct feed *feed, const struct assets *assets);

// Takes over a message that states how things stand. It replaces the last one of its type, also
// for clients that connect later. With "for": "operators" or "projectors" only they get it, and
// with "local": true it is neither recorded nor passed to edges.
void feed_notice(struct feed *feed, cJSON *message);
