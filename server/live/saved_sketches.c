#include "server/live/saved_sketches.h"

#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "server/show/state/state_folder.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { HIGHEST_NUMBER = 1000000000 };
#define RULES_PATH "%s/sketches/rules.json"
#define SKETCH_PATH "%s/sketches/%u.json"

// If the rules are there but cannot be read, approval may have been required, and so it is.
static void load_rules(const char *state_folder, struct gallery *gallery) {
  char path[PATH_CAPACITY];
  struct json_document document;
  if (!path_format(path, &(struct error){0}, RULES_PATH, state_folder) || access(path, F_OK))
    return;
  bool read = state_file_read(path, SKETCHES_VERSION, &document);
  double limit = json_number(document.root, "limit", read ? GALLERY_USUAL_LIMIT : SKETCH_LIMIT);
  gallery_set_rules(gallery, !cJSON_IsFalse(json_get(document.root, "approval")),
                    (int)CLAMPED(limit, 1, SKETCH_LIMIT));
  gallery->last_id = (uint32_t)CLAMPED(json_number(document.root, "last_id", 0), 0, HIGHEST_NUMBER);
  json_free(&document);
}

static void load_sketch(const char *state_folder, uint32_t id, struct gallery *gallery) {
  char path[PATH_CAPACITY];
  struct json_document document;
  struct error error;
  gallery->last_id = LARGER(gallery->last_id, id);
  if (!path_format(path, &error, SKETCH_PATH, state_folder, id) ||
      !state_file_read(path, SKETCHES_VERSION, &document))
    return;
  struct sketch *sketch = sketch_from_json(document.root, &error);
  double turn = CLAMPED(json_number(document.root, "turn", 0), 0, HIGHEST_NUMBER);
  json_free(&document);
  if (sketch) {
    gallery_add(gallery, (struct exhibit){sketch, id, (uint32_t)turn});
  } else {
    error_locate(&error, "%s", path);
    state_file_set_aside(path, &error);
  }
}

// 0 unless the name is one that is written here.
static uint32_t id_in_name(const char *name) {
  char own[32];
  unsigned long id = strtoul(name, NULL, 10);
  snprintf(own, sizeof own, "%lu.json", id);
  return id <= HIGHEST_NUMBER && !strcmp(name, own) ? (uint32_t)id : 0;
}

void saved_sketches_load(const char *state_folder, struct gallery *gallery) {
  char path[PATH_CAPACITY];
  gallery_init(gallery);
  load_rules(state_folder, gallery);
  DIR *folder =
      path_format(path, &(struct error){0}, "%s/sketches", state_folder) ? opendir(path) : NULL;
  if (!folder)
    return;
  for (const struct dirent *entry; (entry = readdir(folder));) {
    uint32_t id = id_in_name(entry->d_name);
    if (id && !gallery_find(gallery, id))
      load_sketch(state_folder, id, gallery);
  }
  closedir(folder);
}

// Deletes the object.
static bool write_json(const char *path, cJSON *json, struct error *error) {
  cJSON_AddNumberToObject(json, "version", SKETCHES_VERSION);
  bool ok = state_file_write(path, json, error);
  cJSON_Delete(json);
  return ok;
}

static bool save_rules(const char *state_folder, struct gallery *before,
                       const struct gallery *after, struct error *error) {
  char path[PATH_CAPACITY];
  if (before->needs_approval == after->needs_approval && before->limit == after->limit &&
      before->last_id == after->last_id)
    return true;
  if (!path_format(path, error, "%s/sketches", state_folder) || !folder_create(path, 0700, error) ||
      !path_format(path, error, RULES_PATH, state_folder))
    return false;
  cJSON *json = cJSON_CreateObject();
  cJSON_AddBoolToObject(json, "approval", after->needs_approval);
  cJSON_AddNumberToObject(json, "limit", after->limit);
  cJSON_AddNumberToObject(json, "last_id", after->last_id);
  if (!write_json(path, json, error))
    return false;
  before->needs_approval = after->needs_approval;
  before->limit = after->limit;
  before->last_id = after->last_id;
  return true;
}

static bool save_sketch(const char *state_folder, const struct exhibit *exhibit,
                        struct error *error) {
  char path[PATH_CAPACITY];
  if (!path_format(path, error, SKETCH_PATH, state_folder, exhibit->id))
    return false;
  cJSON *json = sketch_to_json(exhibit->sketch);
  cJSON_AddNumberToObject(json, "turn", exhibit->turn);
  return write_json(path, json, error);
}

static bool delete_sketch(const char *state_folder, uint32_t id, struct error *error) {
  char path[PATH_CAPACITY];
  return path_format(path, error, SKETCH_PATH, state_folder, id) &&
         (!unlink(path) || errno == ENOENT ||
          REFUSE(error, ERROR_SYSTEM, "%s: cannot delete it: %s", path, strerror(errno)));
}

// Deleting comes first, since it works on a full disk, and what was removed must not come back.
bool saved_sketches_update(const char *state_folder, struct gallery *before,
                           const struct gallery *after, struct error *error) {
  for (int i = before->count; i--;) {
    uint32_t id = before->exhibits[i].id;
    if (!gallery_find(after, id) &&
        !(delete_sketch(state_folder, id, error) && gallery_remove(before, id, error)))
      return false;
  }
  if (!save_rules(state_folder, before, after, error))
    return false;
  for (const struct exhibit *exhibit = after->exhibits; exhibit < after->exhibits + after->count;
       exhibit++) {
    struct exhibit *saved = gallery_find(before, exhibit->id);
    if (saved && saved->turn == exhibit->turn)
      continue;
    if (!save_sketch(state_folder, exhibit, error))
      return false;
    if (!saved) {
      saved = &before->exhibits[before->count++];
      shared_retain(exhibit->sketch);
    }
    *saved = *exhibit;
  }
  return true;
}
