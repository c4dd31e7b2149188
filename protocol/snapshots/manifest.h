// A scene as the stream describes it: its message, its assets and its channels. Shared, and never
// changed once made.
#pragma once

#include "protocol/snapshots/video_layout.h"

enum { PROTOCOL_VERSION = 1 };

struct manifest {
  uint32_t epoch; // differs for every load of a scene
  double rate;    // ticks a second
  cJSON *message;
  struct bytes text;
  struct assets assets;
  struct channel_format *channels;
  uint32_t channel_count;
  struct video_layout video;
  // The same scene with its pictures at their whole size, if that differs and the source has them.
  // It has no assets of its own.
  struct manifest *whole;
};

// Takes over `message` and `assets`, also when it fails and returns NULL. Release it with
// shared_release().
struct manifest *manifest_create(cJSON *message, struct assets *assets, struct error *error);

// For a source that has the pictures at their whole size, before it shares the manifest.
void manifest_offer_whole(struct manifest *manifest);
