// Loads scenes, and frees old ones, on a thread of its own, so that the running one never stops.
#pragma once

#include "server/live/director/player.h"
#include "server/live/status.h"

struct loader {
  struct director *director;
  struct feed *feed;
  struct status *status;
  struct scene_setup setup;

  pthread_t thread;
  pthread_mutex_t lock;
  pthread_cond_t changed;
  struct progress progress;
  struct load_order order;
  bool loading, stopping;
  struct player *ready, *retired;
  struct scene_spec running_spec; // what the running scene was loaded from
};

void loader_start(struct loader *loader, struct director *director, struct feed *feed,
                  struct status *status, struct scene_setup setup, const struct player *first);
void loader_stop(struct loader *loader);

// The director may have a new order.
void loader_wake(struct loader *loader);

// The order of the scene that is loaded, announced and still wanted. Its spec is not to be used.
bool loader_peek(struct loader *loader, struct load_order *order);

// Swaps `running`, whose context the caller has left, for that scene. If it is no longer there,
// `running` comes back.
struct player *loader_exchange(struct loader *loader, struct player *running);
