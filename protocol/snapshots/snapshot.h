// Every channel's quantised samples at one moment. This is what sources make and the codec carries.
// Snapshots and samples are shared blocks; a channel that did not change shares its samples.
#pragma once

#include "protocol/snapshots/manifest.h"

// What a frame says beside its channels.
struct moment {
  uint64_t tick;
  double time; // when it was due, in seconds on the server's steady clock
  float eye[3];
  float brightness;    // 0 to 1, for fades
  uint32_t coarseness; // how often the step of channels that coarsen has been doubled
};

enum stage_time {
  STAGE_STEP,
  STAGE_QUANTISE,
  STAGE_READ_BACK,
  STAGE_DECODE,
  STAGE_PREDICT,
  STAGE_COMPRESS,
  STAGE_SEND,
  STAGE_VIDEO,
  STAGE_COUNT
};

struct samples {
  uint32_t count; // items
  // For each tile, the sequence number at which it last changed. 0 until snapshot_follow().
  uint64_t *stamps;
  // For each tile, a number that two frames share only if the tile is the same; 0 if not known.
  uint64_t *revisions;
  void *data; // int32_t or uint8_t, item by item
};

struct snapshot {
  struct manifest *manifest;
  struct moment moment;
  uint64_t sequence;                 // 0 until snapshot_follow()
  double stage_seconds[STAGE_COUNT]; // what it cost to make
  // One that was decoded here counts its scene's frames, and keeps its own if that was a delta.
  uint64_t decoded_count;
  struct packet *received;
  struct snapshot *whole;  // of the manifest's `whole`, while that is in demand
  struct snapshot *source; // holds the data of one that was selected from it
  // For each video stream, NULL or a shared block. A live show gives the NV12 pictures that are in
  // demand, the same block for as long as one stands still. Other sources give the latest frames.
  void **pictures;
  struct video_frame **videos;
  struct samples *channels[];
};

// The caller fills the data.
struct samples *samples_create(const struct channel_format *format, uint32_t count);

// The caller sets each channel, handing over a reference.
struct snapshot *snapshot_create(const struct manifest *manifest, struct moment moment);

// Numbers the snapshot as the one after `previous`, which may be NULL or of another scene, and
// finds the tiles that changed, also in its `whole`. Call it once, before other threads see the
// snapshot.
void snapshot_follow(struct snapshot *snapshot, const struct snapshot *previous);
