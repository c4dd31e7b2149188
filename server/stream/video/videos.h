// The video streams of the running scene. Each is encoded once, for as long as snapshots bring its
// pictures. Key frames come at fixed times, so that no client can ask for any.
#pragma once

#include "protocol/codec/video_frame.h"

struct video_stream {
  struct encoder_order *order;
  struct video_frame *latest;
  void *encoded;                  // the planes of the latest frame
  uint64_t encoded_at, wanted_at; // as sequence numbers
  bool hardware_failed, is_key;   // the second is of the frame that is due
  bool failed;                    // at the frame that was due
};

// Zero is ready to use.
struct videos {
  bool waits_for_encoders;             // for measurements: no picture is then passed over
  const struct encoder_kind *hardware; // in place of the preferred one
  struct encoder_opener *opener;
  struct manifest *manifest;
  struct video_stream streams[VIDEO_STREAM_LIMIT];

  const struct snapshot *snapshot; // between begin and finish
  uint32_t due[VIDEO_STREAM_LIMIT], due_count;
};

struct video_settings video_settings_for(const struct manifest *manifest, uint32_t region,
                                         uint32_t size);

// The snapshot has been through snapshot_follow(). Returns how many frames are to be encoded.
uint32_t videos_begin(struct videos *videos, const struct snapshot *snapshot);

// For each of those, on any thread. The largest come first.
void videos_encode(struct videos *videos, uint32_t index);

// Gives a reference to each stream's latest frame, or NULL. Returns the bytes that are new.
size_t videos_finish(struct videos *videos, struct video_frame **latest);

void videos_free(struct videos *videos);
