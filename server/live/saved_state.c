#include "server/live/saved_state.h"

#include "protocol/support/log.h"
#include "protocol/support/thread.h"
#include "server/show/state/state_folder.h"

#include <stdio.h>
#include <string.h>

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

bool saved_state_open(struct saved_state *saved, const char *state_folder, const char *key,
                      struct error *error) {
  *saved = (struct saved_state){0};
  if (!path_format(saved->path, error, "%s/state.json", state_folder))
    return false;
  struct json_document document;
  if (state_file_read(saved->path, STATE_VERSION, &document) && !is_well_formed(document.root)) {
    error_set(error, ERROR_BAD_FILE,
              "%s: its shows, changes or presets are not as Fieldcast writes them", saved->path);
    state_file_set_aside(saved->path, error);
    json_free(&document);
  }
  saved->root = document.root ? cJSON_Duplicate(document.root, true) : cJSON_CreateObject();
  json_free(&document);
  json_put(saved->root, "version", cJSON_CreateNumber(STATE_VERSION));
  saved->own = json_branch(json_branch(saved->root, "shows"), key);
  json_branch(saved->own, "changes");
  json_branch(saved->own, "presets");
  return true;
}

static void apply_changes(struct show_scene *scene, cJSON *changes, const cJSON *written) {
  struct scene_spec *spec = &scene->spec;
  for (cJSON *change = changes ? changes->child : NULL, *next; change; change = next) {
    next = change->next;
    struct param_place place;
    struct error error;
    const cJSON *value = json_get(change, "value");
    if (!value || !scene_spec_find(spec, change->string, &place, &error) ||
        place.param->type == PARAM_FILE)
      continue;
    if (!cJSON_Compare(json_get(change, "was"), json_get(written, change->string), true)) {
      log_info("the stored %s of scene %s is dropped, since the scene's own value has changed",
               change->string, spec->name);
      cJSON_Delete(cJSON_DetachItemViaPointer(changes, change));
    } else if (!param_read(place.param, scene_spec_values(spec, place.group), value, NULL, &error))
      log_warning("the stored %s of scene %s is not used: %s", change->string, spec->name,
                  error.message);
    else
      ladder_pin(&scene->ladder, place);
  }
}

static cJSON *laddered_paths(const struct show_scene *scene) {
  cJSON *paths = cJSON_CreateObject();
  for (int i = 0; scene->ladder.automatic && i < scene->ladder.row_count; i++) {
    struct param_place place = scene->ladder.rows[i].place;
    char path[2 * NAME_CAPACITY];
    snprintf(path, sizeof path, "%s.%s", scene->spec.groups[place.group].name, place.param->name);
    cJSON_AddTrueToObject(paths, path);
  }
  return paths;
}

void saved_state_apply(struct saved_state *saved, struct show *show) {
  cJSON_Delete(saved->written);
  cJSON_Delete(saved->laddered);
  saved->written = cJSON_CreateObject();
  saved->laddered = cJSON_CreateObject();
  for (int i = 0; i < show->scene_count; i++) {
    struct scene_spec *spec = &show->scenes[i].spec;
    cJSON *written = scene_spec_values_to_json(spec, NULL);
    json_put(saved->written, spec->name, written);
    json_put(saved->laddered, spec->name, laddered_paths(&show->scenes[i]));
    apply_changes(&show->scenes[i], json_get(json_get(saved->own, "changes"), spec->name), written);
  }
}

void saved_state_note(struct saved_state *saved, const cJSON *settings) {
  static const char *const kept[] = {"scene", "locked", "playlist", "presets", "follow", NULL};
  ASSERT_THREAD(THREAD_LOOP);
  cJSON *own = saved->own;
  for (const char *const *key = kept; *key; key++)
    if (json_get(settings, *key))
      json_put(own, *key, cJSON_Duplicate(json_get(settings, *key), true));
  for (const cJSON *scene = json_get(settings, "changes")->child; scene; scene = scene->next) {
    cJSON *changes = json_branch(json_get(own, "changes"), scene->string);
    for (const cJSON *value = scene->child; value; value = value->next) {
      const cJSON *was = json_get(json_get(saved->written, scene->string), value->string);
      bool laddered = json_get(json_get(saved->laddered, scene->string), value->string);
      if (!was || (!laddered && cJSON_Compare(was, value, true))) {
        cJSON_DeleteItemFromObjectCaseSensitive(changes, value->string);
        continue;
      }
      cJSON *change = json_branch(changes, value->string);
      json_put(change, "value", cJSON_Duplicate(value, true));
      json_put(change, "was", cJSON_Duplicate(was, true));
    }
  }
}

void saved_state_forget_changes(struct saved_state *saved, const char *scene) {
  cJSON_DeleteItemFromObjectCaseSensitive(json_get(saved->own, "changes"), scene);
}

static void write_file(uv_work_t *work) {
  ASSERT_THREAD(THREAD_OTHER);
  struct saved_state *saved = work->data;
  saved->outcome.code = ERROR_NONE;
  file_write_atomically(saved->path, saved->text.data, saved->text.size, &saved->outcome);
}

static void after_writing(uv_work_t *work, int status) {
  ASSERT_THREAD(THREAD_LOOP);
  (void)status;
  struct saved_state *saved = work->data;
  bool failed = saved->outcome.code != ERROR_NONE;
  if (failed && !saved->failing)
    log_error("%s. The show goes on, and is saved when it can be", saved->outcome.message);
  saved->failing = failed;
  saved->busy = false;
  saved->last_text.size = 0;
  if (!failed)
    bytes_append(&saved->last_text, saved->text.data, saved->text.size);
}

void saved_state_save(struct saved_state *saved, uv_loop_t *loop) {
  ASSERT_THREAD(THREAD_LOOP);
  if (saved->busy)
    return;
  saved->text.size = 0;
  json_print(saved->root, &saved->text);
  if (saved->last_text.size == saved->text.size &&
      !memcmp(saved->last_text.data, saved->text.data, saved->text.size))
    return;
  saved->busy = true;
  saved->work.data = saved;
  uv_queue_work(loop, &saved->work, write_file, after_writing);
}

void saved_state_close(struct saved_state *saved, uv_loop_t *loop) {
  while (saved->busy)
    uv_run(loop, UV_RUN_ONCE);
  if (json_get(saved->own, "scene")) // a show that never started leaves nothing
    saved_state_save(saved, loop);
  while (saved->busy)
    uv_run(loop, UV_RUN_ONCE);
  cJSON_Delete(saved->root);
  cJSON_Delete(saved->written);
  cJSON_Delete(saved->laddered);
  bytes_free(&saved->last_text);
  bytes_free(&saved->text);
}
