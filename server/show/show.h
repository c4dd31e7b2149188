// A show: its scenes and its room, read from a file or built in.
#pragma once

#include "server/show/ladder.h"
#include "server/show/programme.h"
#include "server/show/room/room.h"
#include "sim/engine/scene_spec.h"

enum { SHOW_VERSION = 1, SCENE_LIMIT = 256 };

struct show_scene {
  struct scene_spec spec;
  int subject; // the object that --model replaces, or -1
  struct ladder ladder;
  enum quality quality; // the level whose values the spec holds
  enum quality target;  // the level at which its next load starts
  uint64_t fingerprint; // of all that decides how much work it is
};

void show_scene_set_quality(struct show_scene *scene, enum quality level);
void show_scene_free(struct show_scene *scene);

struct show {
  struct show_scene *scenes;
  int scene_count;
  int start;
  struct room room;
  char room_path[PATH_CAPACITY]; // of the file that gave it, which may be the show's; else empty
  struct programme programme;
};

// With no `path`, the embedded show. A `room_path` names a room to take in place of its own.
// Scenes start at low quality with `software`, else at medium. On failure there is nothing to free.
bool show_load(struct show *show, const char *path, const char *room_path, bool software,
               struct error *error);

// The same, but where neither gives a room it takes the one at `stored_path`, if that exists.
bool show_load_with_stored_room(struct show *show, const char *path, const char *room_path,
                                const char *stored_path, bool software, struct error *error);
bool show_read(struct show *show, const struct json_document *document, bool software,
               struct error *error);
void show_free(struct show *show);

bool show_find_scene(const struct show *show, const char *name, int *index, struct error *error);
