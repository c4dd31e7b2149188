#include "server/control/memory.h"

#include "server/state/state_folder.h"
#include "sim/support/log.h"

#include <string.h>

enum { STATE_VERSION = 1 };

static bool is_object_of_objects(const cJSON *json, int depth) {
  bool ok = cJSON_IsObject(json);
  for (const cJSON *child = ok && depth ? json->child : NULL; child; child = child->next)
    ok &= is_object_of_objects(child, depth - 1);
  return ok;
}

static bool is_well_formed(const cJSON *root) {
  const cJSON *shows = json_get(root, "shows");
  bool ok = is_object_of_objects(shows, 1);
  for (const cJSON *show = ok ? shows->child : NULL; show; show = show->next)
    ok &= is_object_of_objects(json_get(show, "changes"), 2) &&
          is_object_of_objects(json_get(show, "presets"), 1);
  return ok;
}

bool show_memory_open(struct show_memory *memory, const char *state_folder, const char *key,
                      struct error *error) {
  *memory = (struct show_memory){0};
  if (!path_format(memory->path, error, "%s/state.json", state_folder))
    return false;
  struct json_document document;
  if (state_file_read(memory->path, STATE_VERSION, &document) && !is_well_formed(document.root)) {
    error_set(error, ERROR_BAD_FILE,
              "%s: its shows, changes or presets are not as Fieldcast writes them", memory->path);
    state_file_set_aside(memory->path, error);
    json_free(&document);
  }
  memory->root = document.root ? cJSON_Duplicate(document.root, true) : cJSON_CreateObject();
  json_free(&document);
  json_put(memory->root, "version", cJSON_CreateNumber(STATE_VERSION));
  memory->own = json_branch(json_branch(memory->root, "shows"), key);
  json_branch(memory->own, "changes");
  json_branch(memory->own, "presets");
  return true;
}

static void apply_changes(struct scene_spec *spec, cJSON *changes, const cJSON *written) {
  for (cJSON *change = changes ? changes->child : NULL, *next; change; change = next) {
    next = change->next;
    struct param_place place;
    struct error error;
    const cJSON *value = json_get(change, "value");
    if (!value || !scene_spec_find(spec, change->string, &place, &error) ||
        place.param->type == PARAM_FILE)
      continue;
    if (!cJSON_Compare(json_get(change, "was"), json_get(written, change->string), true))
      cJSON_Delete(cJSON_DetachItemViaPointer(changes, change));
    else if (!param_read(place.param, scene_spec_values(spec, place.group), value, NULL, &error))
      log_warning("the stored %s of scene %s is not used: %s", change->string, spec->name,
                  error.message);
  }
}

void show_memory_apply(struct show_memory *memory, struct show *show) {
  cJSON_Delete(memory->written);
  memory->written = cJSON_CreateObject();
  for (int i = 0; i < show->scene_count; i++) {
    struct scene_spec *spec = &show->scenes[i].spec;
    cJSON *written = scene_spec_values_to_json(spec, NULL);
    json_put(memory->written, spec->name, written);
    apply_changes(spec, json_get(json_get(memory->own, "changes"), spec->name), written);
  }
}

// A pause or a blackout is not kept: after a power cut, the show should come back.
void show_memory_restore(const struct show_memory *memory, struct director *director) {
  director->locked = cJSON_IsTrue(json_get(memory->own, "locked"));
  director->playing = !cJSON_IsFalse(json_get(memory->own, "playlist"));
  cJSON_Delete(director->saved_presets);
  director->saved_presets = cJSON_Duplicate(json_get(memory->own, "presets"), true);
}

void show_memory_note(struct show_memory *memory, struct director *director, bool unproven) {
  cJSON *own = memory->own;
  if (director->staged == director->epoch)
    json_put(own, "scene", cJSON_CreateString(director_spec(director, director->running)->name));
  json_put(own, "locked", cJSON_CreateBool(director->locked));
  json_put(own, "playlist", cJSON_CreateBool(director->playing));
  json_put(own, "presets", cJSON_Duplicate(director->saved_presets, true));
  for (const cJSON *scene = director->changes->child; scene; scene = scene->next) {
    if (!unproven && director->staged != director->epoch &&
        !strcmp(scene->string, director_spec(director, director->wanted)->name))
      continue;
    cJSON *changes = json_branch(json_get(own, "changes"), scene->string);
    for (const cJSON *value = scene->child; value; value = value->next) {
      const cJSON *was = json_get(json_get(memory->written, scene->string), value->string);
      if (!was || cJSON_Compare(was, value, true)) {
        cJSON_DeleteItemFromObjectCaseSensitive(changes, value->string);
        continue;
      }
      cJSON *change = json_branch(changes, value->string);
      json_put(change, "value", cJSON_Duplicate(value, true));
      json_put(change, "was", cJSON_Duplicate(was, true));
    }
  }
}

void show_memory_forget_changes(struct show_memory *memory, const char *scene) {
  cJSON_DeleteItemFromObjectCaseSensitive(json_get(memory->own, "changes"), scene);
}

static void write_file(uv_work_t *work) {
  struct show_memory *memory = work->data;
  memory->outcome.code = ERROR_NONE;
  file_write_atomically(memory->path, memory->saving.data, memory->saving.size, &memory->outcome);
}

static void after_writing(uv_work_t *work, int status) {
  (void)status;
  struct show_memory *memory = work->data;
  bool failed = memory->outcome.code != ERROR_NONE;
  if (failed && !memory->failing)
    log_error("%s. The show goes on, and is saved when it can be", memory->outcome.message);
  memory->failing = failed;
  memory->busy = false;
  memory->saved.size = 0;
  if (!failed)
    bytes_append(&memory->saved, memory->saving.data, memory->saving.size);
}

void show_memory_save(struct show_memory *memory, uv_loop_t *loop) {
  if (memory->busy)
    return;
  memory->saving.size = 0;
  json_print(memory->root, &memory->saving);
  if (memory->saved.size == memory->saving.size &&
      !memcmp(memory->saved.data, memory->saving.data, memory->saving.size))
    return;
  memory->busy = true;
  memory->work.data = memory;
  uv_queue_work(loop, &memory->work, write_file, after_writing);
}

void show_memory_close(struct show_memory *memory, uv_loop_t *loop) {
  while (memory->busy)
    uv_run(loop, UV_RUN_ONCE);
  if (json_get(memory->own, "scene")) // a show that never started leaves nothing
    show_memory_save(memory, loop);
  while (memory->busy)
    uv_run(loop, UV_RUN_ONCE);
  cJSON_Delete(memory->root);
  cJSON_Delete(memory->written);
  bytes_free(&memory->saved);
  bytes_free(&memory->saving);
}
