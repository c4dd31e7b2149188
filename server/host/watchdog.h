// Gets the show back when frames stop for good, and keeps systemd informed.
#pragma once

#include "server/stream/hub/hub.h"

// It starts as zero.
struct watchdog {
  uv_timer_t timer;
  const struct hub *hub;
  uint64_t timeout_seconds; // seconds without a frame; 0 for ever
  uint64_t silent_seconds, frames_seen;
  void (*before_restart)(void *context); // optional
  void *context;
};

// Remembers how the program was started.
void watchdog_remember(char *const *arguments);

// A thread that is stuck in a driver cannot be stopped, so the whole program starts again in place.
void watchdog_start(struct watchdog *watchdog, const struct hub *hub, uint64_t timeout_seconds);

// The same, at once and from any thread.
_Noreturn void watchdog_restart(void);

// From here on the program has a few seconds to end, and is then ended.
void watchdog_stop(struct watchdog *watchdog);
