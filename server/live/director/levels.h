// The director's part in the scenes' levels of quality.
#pragma once

#include "server/live/director/director.h"

// Gives the order the sizes of the next level down. False if there is none, or if the order no
// longer stands.
bool director_lower_order(struct director *director, struct load_order *order);

struct running_level {
  char scene[NAME_CAPACITY];
  uint64_t fingerprint;
  uint32_t epoch;
  enum quality level, target;
  enum quality below, above; // the nearest that differ, or else `level`
  bool fell_short;           // its last load was for another level, which did not load
  double quiet_seconds;      // since the last touch, and infinite if it has had none
};

// False unless the running scene is playing, is not about to be replaced, and leaves its sizes to
// the machine.
bool director_running_level(struct director *director, struct running_level *running);

// Asks for the level at which each scene that leaves it to the machine should next load. `choose`
// runs under the director's lock, and leaves the level alone if it has no opinion.
void director_choose_levels(struct director *director,
                            void (*choose)(void *context, uint64_t fingerprint,
                                           enum quality *level),
                            void *context);

// These do nothing, and give false, if `epoch` is no longer the latest.

// Orders the running scene loaded again, at its target.
bool director_change_level(struct director *director, uint32_t epoch, double fade_seconds);

// The running scene at that level, and the next level above that differs, or else the same. The
// caller frees the order's spec.
bool director_copy_at_level(struct director *director, uint32_t epoch, enum quality level,
                            struct load_order *order, enum quality *above);
