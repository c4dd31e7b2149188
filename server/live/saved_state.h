// What a show keeps between runs, in the state folder's state.json: its scene, changed parameters,
// presets and switches. What does not fit the show as it is now is kept, but not applied.
#pragma once

#include "server/show/show.h"

#include <uv.h>

struct saved_state {
  char path[PATH_CAPACITY];
  cJSON *root, *own;            // the whole file, and this show's part of it
  cJSON *written;               // {SCENE: {PATH: value}} as the show file has them
  cJSON *laddered;              // {SCENE: {PATH: true}}: kept even when set to that value
  struct bytes last_text, text; // of the file: as last written, and as being written
  uv_work_t work;
  struct error outcome;
  bool busy, failing;
};

// `key` tells apart the shows that share a folder.
bool saved_state_open(struct saved_state *saved, const char *state_folder, const char *key,
                      struct error *error);

// For a show as its file has it. A stored change is dropped once the file's own value is no longer
// the one that was changed, so that an edit always takes effect.
void saved_state_apply(struct saved_state *saved, struct show *show);

// Takes note of director_settings(). Leave out unproven changes, so that values which bring the
// machine down are not there at the next start.
void saved_state_note(struct saved_state *saved, const cJSON *settings);

void saved_state_forget_changes(struct saved_state *saved, const char *scene);

// Writes on the loop's pool, if anything has changed and no write is under way.
void saved_state_save(struct saved_state *saved, uv_loop_t *loop);

// Finishes writing first.
void saved_state_close(struct saved_state *saved, uv_loop_t *loop);
