// The process that reads a model or a video, so that a library's aborts and endless loops cost
// only that file.
#pragma once

#include "sim/import/model.h"

#include <sys/types.h>

enum { CHILD_OUTPUT = 3, CHILD_SHARED }; // descriptors: it replies on the first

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

// The same for another kind of child, which finds `output` and `shared` (or -1) as its descriptors.
// The caller has set the rest of `child`, with the other end of `output` as its pipe.
bool child_spawn(struct child *child, const char *name, int output, int shared,
                 struct error *error);

// For a constructor, with the arguments of main(). If this process is a child of that name, it
// takes on its limits, and the result is the file to read. Otherwise that is NULL.
const char *child_enter(const char *name, int count, char **arguments);

// Waits for exactly `size` bytes, reporting progress. Fails when the child dies, time runs out or
// the load is called off.
bool child_read(struct child *child, void *out, size_t size, struct error *error);

void child_stop(struct child *child);
