// Compiles an edited show's shaders before the show is taken up, so that a broken one never
// replaces one that works. A compiler may take seconds, so that happens on a thread of its own.
#pragma once

#include "server/show/show.h"
#include "sim/engine/scene_code.h"

#include <stdatomic.h>

enum shader_verdict { SHADERS_GOOD, SHADERS_BAD, SHADERS_UNDER_WAY };

struct checked_shader {
  const struct simulation_type *type;
  const struct user_code *code;
  bool tried;
  struct error outcome;
};

// Set the first two, and zero the rest.
struct shader_check {
  const struct gpu_device *device;
  struct code_guard *guard;
  struct checked_shader *shaders; // of the last show that it saw
  size_t count;
  pthread_t thread;
  bool busy;
  atomic_bool done;
};

// Takes the show's shaders as they are, to be compiled when their scenes load.
void shader_check_skip(struct shader_check *check, const struct show *show);

// Starts on those that it has not seen. Ask again once shader_check_ended() has been true.
enum shader_verdict shader_check_show(struct shader_check *check, const struct show *show,
                                      struct error *error);

// True once for each time that it was under way.
bool shader_check_ended(struct shader_check *check);

void shader_check_free(struct shader_check *check);
