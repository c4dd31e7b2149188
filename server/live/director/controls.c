#include "server/live/director/director_private.h"

#include "sim/engine/look.h"
#include "sim/engine/simulation.h"
#include "sim/shapes/shape.h"

#include <stdio.h>

// A table is described once, however many groups use it.
static void add_group(cJSON *message, const struct scene_spec *spec, int index, const char *kind,
                      const char *type) {
  const struct param_group *group = &spec->groups[index];
  char key[2 * NAME_CAPACITY];
  snprintf(key, sizeof key, group->code ? "%s %s %s" : "%s %s", kind, type, group->name);
  cJSON *json = cJSON_CreateObject(), *tables = json_get(message, "tables");
  cJSON_AddStringToObject(json, "name", group->name);
  cJSON_AddStringToObject(json, "kind", kind);
  cJSON_AddStringToObject(json, "table", key);
  cJSON_AddItemToArray(json_get(message, "groups"), json);
  cJSON *rows = json_get(tables, key) ? NULL : cJSON_AddArrayToObject(tables, key);
  for (size_t i = 0; rows && i < group->table->count; i++)
    if (group->table->rows[i].type != PARAM_FILE)
      cJSON_AddItemToArray(rows, param_describe(&group->table->rows[i]));
}

static void add_groups(cJSON *message, const struct scene_spec *spec) {
  cJSON_AddArrayToObject(message, "groups");
  cJSON_AddObjectToObject(message, "tables");
  for (int i = 0; i < spec->simulation_count; i++)
    add_group(message, spec, spec->simulations[i].group, "simulation",
              spec->simulations[i].type->name);
  add_group(message, spec, 0, "look", "look");
  for (const struct object_spec *object = spec->objects;
       object < spec->objects + spec->object_count; object++) {
    add_group(message, spec, object->group, "object", "object");
    if (object->shape)
      add_group(message, spec, object->group + 1, "shape", object->shape->name);
  }
}

static cJSON *describe_scene(const struct scene_spec *spec) {
  static const char *const colors[] = {"sky", "horizon", "ground", NULL};
  cJSON *json = cJSON_CreateObject(), *list = cJSON_AddArrayToObject(json, "colors");
  cJSON_AddStringToObject(json, "name", spec->name);
  cJSON_AddStringToObject(json, "title", spec->title);
  for (const char *const *color = colors; *color; color++)
    cJSON_AddItemToArray(
        list, param_to_json(params_find(&look_table, *color), scene_spec_values(spec, 0)));
  return json;
}

static void add_presets(cJSON *list, const cJSON *presets, const cJSON *hidden_by) {
  for (const cJSON *preset = presets->child; preset; preset = preset->next) {
    if (json_get(hidden_by, preset->string))
      continue;
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "name", preset->string);
    cJSON_AddStringToObject(json, "scene", json_text(preset, "scene", ""));
    cJSON_AddBoolToObject(json, "saved", !hidden_by);
    cJSON_AddItemToArray(list, json);
  }
}

cJSON *director_controls(struct director *director) {
  director_lock(director);
  const struct show *show = &director->show;
  cJSON *message = json_message("controls");
  cJSON_AddStringToObject(message, "for", "operators");
  cJSON_AddStringToObject(message, "wanted", director_spec(director, director->wanted)->name);
  cJSON *scenes = cJSON_AddArrayToObject(message, "scenes"),
        *presets = cJSON_AddArrayToObject(message, "presets");
  for (int i = 0; i < show->scene_count; i++)
    cJSON_AddItemToArray(scenes, describe_scene(&show->scenes[i].spec));
  add_presets(presets, show->programme.presets, director->saved_presets);
  add_presets(presets, director->saved_presets, NULL);
  cJSON_AddNumberToObject(message, "playlist_length", show->programme.playlist_length);
  cJSON_AddNumberToObject(message, "playlist_entry", director->entry);
  cJSON_AddBoolToObject(message, "following", director->following);
  cJSON_AddBoolToObject(message, "playing", director->playing);
  director_describe_level(director, message);
  add_groups(message, director_spec(director, director->running));
  director_unlock(director);
  return message;
}
