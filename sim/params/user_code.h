// A user's file that a simulation runs, such as a shader, as it was when the show was read. It
// brings parameters of its own. A shared block (protocol/support/shared.h) that never changes.
#pragma once

#include "protocol/support/embedded.h"
#include "sim/params/param.h"

// The simulation's parameter that names the file.
#define USER_CODE_PARAM "file"

// Bytes kept for the file's own values. They are the same for every file, so that nothing moves
// when a running simulation takes up an edited one.
enum { USER_VALUES_SIZE = 24 * 1024 };

struct user_code {
  struct param_table table; // the simulation's rows, and after them the file's
  size_t first_own_row;
  const char *path;
  const char *const *files; // to watch: `path` and all that goes with it. Ends with NULL.
  uint64_t stamp;           // of all that was read from them
  uint64_t layout;          // an edit that changes this loads the scene again
};

// What a file is read with.
struct user_code_request {
  const char *path;
  const struct param_table *base;       // the simulation's own
  const struct embedded_file *embedded; // to look in instead of the disk, or NULL
};

// Where the file's own values start in the struct that its table fills.
static inline size_t user_values_offset(const struct param_table *base) {
  return (base->struct_size + 15) / 16 * 16;
}
