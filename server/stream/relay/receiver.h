// Turns records back into scenes, notices and snapshots, and pushes them into a feed. Scenes get
// epochs of this server's own, and times are moved onto its clock. It trusts nothing in the
// records.
#pragma once

#include "protocol/codec/decoder.h"
#include "protocol/snapshots/samples_copier.h"
#include "server/stream/encoding/feed.h"
#include "server/stream/relay/record.h"

struct received_scene {
  struct manifest *manifest;
  uint32_t sent_epoch;
  uint64_t text_hash;
  struct video_frame *videos[VIDEO_STREAM_LIMIT]; // each stream's latest
};

// One thread feeds it; receiver_state() is for any.
struct receiver {
  struct feed *feed; // NULL to check the records and no more
  // Appends an asset's packed data.
  bool (*fetch)(void *context, const char *hash, struct bytes *packed, struct error *error);
  void *context;
  double time_shift; // added to the sender's times; the owner keeps it up

  struct received_scene running, upcoming;
  uint32_t last_epoch;
  struct decoder decoder;
  struct samples_copier copiers[CHANNEL_LIMIT];
  bool unshown[CHANNEL_LIMIT]; // changed since the last snapshot
  struct packet *delta;        // the frame last decoded, if it was one
  double decode_seconds;
  struct assets attachments;

  pthread_mutex_t lock;
  struct snapshot *latest;
  cJSON *notices;
};

void receiver_init(struct receiver *receiver, struct feed *feed,
                   bool (*fetch)(void *, const char *, struct bytes *, struct error *),
                   void *context);
void receiver_free(struct receiver *receiver);

// A frame is decoded, but not shown. After a failure, start again at a chapter.
bool receiver_take(struct receiver *receiver, struct record record, struct error *error);

// Call before records that do not follow those taken so far.
void receiver_forget_video(struct receiver *receiver);

// Whether every region of the running scene has a frame: of the largest size, or of the last.
bool receiver_has_video(const struct receiver *receiver, bool largest);

// Pushes the frame last decoded, as due at `time` on this server's clock.
void receiver_show(struct receiver *receiver, double time);

// As a source's.
cJSON *receiver_state(struct receiver *receiver);
