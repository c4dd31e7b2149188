// Keeps each scene at the largest level that holds the tick rate, from a thread of its own.
#pragma once

#include "server/live/level_rules.h"
#include "server/live/ticker.h"

struct auto_quality {
  struct level_rules rules;
  struct director *director;
  struct scene_setup setup;
  uint64_t machine; // a hash of what it is
  struct measurements measurements;

  struct ticker *ticker;
  pthread_t thread;
  pthread_mutex_t lock;
  pthread_cond_t changed;
  bool stopping;
  struct progress progress; // of a trial's load
  struct running_level running;
};

// Gives the director the remembered levels, so call it before the first scene loads.
void auto_quality_open(struct auto_quality *quality, struct director *director,
                       struct scene_setup setup, struct level_rules rules);
void auto_quality_close(struct auto_quality *quality);

void auto_quality_start(struct auto_quality *quality, struct ticker *ticker);
void auto_quality_stop(struct auto_quality *quality);
