// A finger that has no page to make its events: one on a TUIO wall, or attract mode's. It uses the
// scene's first tool, as the viewer does.
#pragma once

#include "server/live/director/tools.h"

#include <cglm/cglm.h>

struct finger {
  uint32_t sender;
  uint64_t id; // not 0
  bool down;
  vec3 direction; // at its last event
  double moved_at;
};

// The scene message's.
const struct tool *finger_tool(const cJSON *scene);

// Puts the finger on a ray, `distance` along which it seems to be. False if that calls for no
// event.
bool finger_move(struct finger *finger, const struct tool *tool, const vec3 origin,
                 const vec3 direction, float distance, double now, struct event *event);

struct event finger_lift(struct finger *finger);
