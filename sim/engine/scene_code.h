// Runs users' code in a scene: takes up an edited file between two ticks, and tells a guard what is
// running, so that it knows what to blame when the GPU hangs or is lost.
#pragma once

#include "sim/engine/scene.h"

enum code_standing {
  CODE_TRUSTED,
  CODE_SUSPECT, // the GPU is waited for before and after it runs, so that a second fault is its own
  CODE_SET_ASIDE,
};

// Any thread may call these.
struct code_guard {
  enum code_standing (*standing)(struct code_guard *guard, const struct user_code *code);
  // Between these two the thread does nothing but compile or run the code, and wait for it.
  void (*enter)(struct code_guard *guard, const struct user_code *code, bool first_time);
  void (*leave)(struct code_guard *guard);
  void (*blame)(struct code_guard *guard, const struct user_code *code);
  void (*report)(struct code_guard *guard, const struct error *error);
};

// After the simulation's `create`. Code that is set aside is passed over, which is no failure.
bool scene_code_start(struct simulation *simulation, struct error *error);

// Takes up the file that `spec` has for the simulation, if that is another. Returns whether it did.
bool scene_code_follow(struct simulation *simulation, const struct scene_spec *spec);

// Whether its hooks may be called. True for every simulation that runs no user's code.
static inline bool scene_code_runs(const struct simulation *simulation) {
  return !simulation->code || simulation->code_state.runs;
}

// Around a hook that may run the code. Unless the first is true, call neither the hook nor the
// second.
bool scene_code_begin(struct simulation *simulation);
void scene_code_end(struct simulation *simulation);

// When the context has failed: blames all of the scene's code, unless some was caught at it.
void scene_code_blame(struct scene *scene);

// Compiles it in a context of its own, and leaves none current. `guard` may be NULL.
bool code_check(const struct simulation_type *type, const struct user_code *code,
                const struct gpu_device *device, struct code_guard *guard, struct error *error);
