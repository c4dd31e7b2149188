// The level that each scene was found to hold on this machine: quality.json in the state folder.
#pragma once

#include "server/show/ladder.h"

enum { MEASUREMENT_LIMIT = 1024 };

struct measurement {
  uint64_t key; // of the machine and the scene together
  char scene[NAME_CAPACITY];
  enum quality level;
  double load; // the share of a tick that the level took
  // How often a higher level has lately been found too much, and when last, in seconds since 1970.
  int setbacks;
  double setback_at;
};

// For one thread at a time.
struct measurements {
  char path[PATH_CAPACITY];  // empty to keep nothing between runs
  struct measurement *items; // the oldest first
  size_t count, capacity;
  bool failing;
};

// Takes a NULL folder. A file that cannot be read is set aside, and all is measured again.
void measurements_open(struct measurements *measurements, const char *state_folder);
void measurements_free(struct measurements *measurements);

// Or NULL.
const struct measurement *measurements_find(const struct measurements *measurements, uint64_t key);

// Writes the file too. If that fails it says so once, and the result lasts for this run.
void measurements_put(struct measurements *measurements, struct measurement measurement);
