// Touches on the floor and the farthest lit wall of the example rooms, and where they are answered.
#pragma once

#include "sim/geometry/room_place.h"
#include "tests/support/scenes.h"

// What a touch has changed, summed up.
struct answer {
  double sum[3], weight, nearest;
  struct room_place touched;
};

// Takes in a place that changed by `weight`. Only its offset along the touched surface counts.
void answer_add(struct answer *answer, const float place[3], double weight);

struct probing {
  const char *scene;
  int ticks;         // from the touch to the look
  double heights[2]; // of the touch on the wall, as a point and as a ray, in shares of the wall
  // A copy of what it needs from a run. free() frees it.
  void *(*read)(struct scene *scene);
  void (*compare)(struct scene *scene, const void *untouched, const void *touched,
                  struct answer *answer);
};

// In five rooms, requires the middle of what changes, and some of it, within 0.3 m of the touch.
void require_answers_in_rooms(const struct probing *probing);
