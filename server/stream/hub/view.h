// What a client has said that it sees of a scene, and what it is to be sent as a result.
#pragma once

#include "protocol/snapshots/selection.h"

enum { REGION_UNSEEN = -1 };

struct view {
  uint32_t epoch; // 0 for none
  bool video;
  bool steady;                // a poor link is to cost it frames, and never their size or precision
  int8_t sizes[REGION_LIMIT]; // the largest of use for each region, or REGION_UNSEEN
};

// Whatever is missing or malformed in the message is taken as seen, at the largest size.
struct view view_read(const cJSON *message);

// For the exact frames of a client with that view and `saving` (see flow.h).
struct selection view_selection(const struct view *view, const struct manifest *manifest,
                                int saving);

// Or REGION_UNSEEN, also when the view takes no video.
int view_video_size(const struct view *view, const struct manifest *manifest, uint32_t region,
                    int saving);

// Whether saving makes this scene's frames smaller.
bool view_can_save(const struct view *view, const struct manifest *manifest);
