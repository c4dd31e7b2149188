// Tells whoever waits what a long load is doing, and lets them call it off.
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

// Zero is ready to use, and only logs. Every function also takes NULL.
struct progress {
  void (*listener)(void *context, const char *text); // called on the loading thread
  void *context;
  atomic_bool cancelled;
  double started, last_shown;
};

// Call it as often as is handy. A load's first half second is silent, and then at most one report
// a second is passed on.
void progress_report(struct progress *progress, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

bool progress_cancelled(const struct progress *progress);
