// Keeps a user's shader from stopping the show for good. One that hangs, loses the context or ends
// the program is set aside after its second time.
#pragma once

#include "server/host/shader_faults.h"
#include "server/show/show.h"

// The tick thread, the loader, a trial of a level and the check of edited files may each be running
// one. The last place stays free.
enum { SHADER_RUN_LIMIT = 5 };

struct shader_run {
  const struct user_code *code; // NULL in a free place
  pthread_t thread;
  uint64_t seconds;
  bool marked; // by a file, which a crash would leave behind
};

struct shader_guard {
  struct code_guard hooks; // first, so that one converts to the other
  const char *state_folder;
  uint64_t timeout_seconds; // 0 for ever
  pthread_t thread;         // its own, since the loop's loads the first scene
  pthread_mutex_t lock;
  pthread_cond_t stop;
  bool stopping;
  struct shader_faults faults;
  struct shader_run runs[SHADER_RUN_LIMIT];
  uint64_t blame_count;
  struct error news; // for operators
};

bool shader_guard_start(struct shader_guard *guard, const char *state_folder,
                        uint64_t timeout_seconds, struct error *error);

// For when the program is ending anyway.
void shader_guard_never_restart(struct shader_guard *guard);
void shader_guard_stop(struct shader_guard *guard);

// For when frames have stopped while the scene `running` played, just before starting again.
void shader_guard_blame_hang(struct shader_guard *guard, const struct scene_spec *running);

// Gives the scene's shaders another chance.
void shader_guard_forgive(struct shader_guard *guard, const struct scene_spec *spec);

// Makes it news again if one of the show's shaders is set aside.
void shader_guard_review(struct shader_guard *guard, const struct show *show);

// False if there is none since the last call.
bool shader_guard_take_news(struct shader_guard *guard, struct error *news);
