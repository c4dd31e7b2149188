// Tries a scene at a level out of sight: it is loaded, touched, stepped, read back and encoded.
#pragma once

#include "server/live/director/player.h"

struct trial {
  struct scene_setup setup;
  // Called before each tick, with the seconds that the last one took. It should return when the
  // machine has a moment to spare, or with false to call the trial off.
  bool (*await_turn)(void *context, double last_seconds);
  void *context;
};

// Gives the share of a tick that the busier of the tick thread and the encoder would take. False if
// it did not load, or was called off, which is ERROR_UNAVAILABLE.
bool trial_run(const struct trial *trial, const struct load_order *order, double *load,
               struct error *error);
