// Holds the latest state of the painting in one folder, and saves it on a thread of its own. A
// scene that is loaded again while it still runs meets its predecessor here.
#pragma once

#include "sim/spray/saved_painting.h"

#include <pthread.h>

struct store {
  pthread_mutex_t lock;      // held for all access to the next four
  struct painting *painting; // or NULL
  const void *writer;        // who may change it
  uint64_t version;          // rises with every change
  bool saves_blank;          // or else a blank painting makes no folder

  char folder[PATH_CAPACITY];
  struct store *next;
  int users;
  pthread_t thread;
  pthread_cond_t wake;
  struct painting **replaced; // for the thread to free, oldest first
  size_t replaced_count, replaced_capacity;
  bool unsaved, closing, failing;
  double save_at;
  uint64_t surface_on_disk; // its checksum, or 0
};

// Reads the folder, unless it is open already.
struct store *store_open(const char *folder);

// The last user waits for the last save.
void store_close(struct store *store);

// These two need the lock. The store takes the painting over.
void store_replace(struct store *store, struct painting *painting);
void store_mark_changed(struct store *store);
