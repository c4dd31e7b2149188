// What a show keeps between runs, in the state folder's state.json: its scene, changed parameters,
// saved presets and switches. What does not fit the show as it is now is kept, but not applied.
#pragma once

#include "server/director/director.h"

#include <uv.h>

struct show_memory {
  char path[PATH_CAPACITY];
  cJSON *root, *own; // the whole file, and this show's part of it
  cJSON *written;    // {SCENE: {PATH: value}} as the show file has them
  struct bytes saved, saving;
  uv_work_t work;
  struct error outcome;
  bool busy, failing;
};

// `key` tells apart the shows that share a folder.
bool show_memory_open(struct show_memory *memory, const char *state_folder, const char *key,
                      struct error *error);

// For a show as its file has it. A stored change is dropped once the file's own value is no longer
// the one that was changed, so that an edit always takes effect.
void show_memory_apply(struct show_memory *memory, struct show *show);

// Before the director starts.
void show_memory_restore(const struct show_memory *memory, struct director *director);

// Takes note of how things stand. It needs the director's lock. Without `unproven`, changes to a
// scene that is loading wait, so that values which bring the machine down are not there at the next
// start.
void show_memory_note(struct show_memory *memory, struct director *director, bool unproven);

void show_memory_forget_changes(struct show_memory *memory, const char *scene);

// Writes on the loop's pool, if anything has changed and no write is under way.
void show_memory_save(struct show_memory *memory, uv_loop_t *loop);

// Finishes writing first.
void show_memory_close(struct show_memory *memory, uv_loop_t *loop);
