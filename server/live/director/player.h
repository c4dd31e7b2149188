// A loaded scene, and carrying out cues on it. `serve` and `simulate` both go through here, so a
// file of events gives what the same events would have given live.
#pragma once

#include "server/live/director/attract.h"
#include "server/live/director/camera_fingers.h"
#include "server/live/director/director.h"
#include "sim/engine/capture.h"

struct player {
  struct load_order order;
  struct scene *scene;
  struct capture capture;
  struct attract attract;
  struct camera_fingers camera_fingers;
  uint64_t sketches_version; // of the last cue
};

// Returns it with its context current on this thread, or NULL. It copies the order.
struct player *player_load(const struct load_order *order, struct scene_setup setup,
                           struct error *error);

// The same, but a level that is too large for this machine gives way to the next below, with a line
// in the log. The order then has that level. If none loads, the error is that of the first.
struct player *player_load_largest(struct director *director, struct load_order *order,
                                   struct scene_setup setup, struct error *error);

// Takes NULL.
void player_free(struct player *player);

void player_play(struct player *player, const struct cue *cue);
