// A loaded scene, and carrying out cues on it. `serve` and `simulate` both go through here, so a
// file of events gives what the same events would have given live.
#pragma once

#include "server/director/attract.h"
#include "server/director/director.h"
#include "sim/engine/capture.h"

struct stage {
  struct load_order order;
  struct scene *scene;
  struct capture capture;
  struct attract attract;
};

// Returns it with its context current on this thread, or NULL. It copies the order.
struct stage *stage_load(const struct load_order *order, struct scene_setup setup,
                         struct error *error);

// Takes NULL.
void stage_free(struct stage *stage);

void stage_play(struct stage *stage, const struct cue *cue);
