// The process that reads a model, so that Assimp's aborts and endless loops cost only one load.
#pragma once

#include "sim/import/model.h"

#include <sys/types.h>

enum { CHILD_OUTPUT = 3 }; // the descriptor that it replies on

struct child {
  const char *path;
  struct import_budget budget;
  struct progress *progress;
  char activity[64]; // what it last said it was doing
  double deadline;
  pid_t pid;
  int pipe;
};

// The child dies if the calling thread ends, so one thread makes all three calls.
bool child_start(struct child *child, const char *path, struct import_budget budget,
                 struct progress *progress, struct error *error);

// Waits for exactly `size` bytes, reporting progress. Fails when the child dies, time runs out or
// the load is called off.
bool child_read(struct child *child, void *out, size_t size, struct error *error);

void child_stop(struct child *child);
