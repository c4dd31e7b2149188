// Changes to the wanted scene and its values: one at a time, by preset, or by the playlist.
#include "server/live/director/director_private.h"

#include "protocol/support/choices.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SCENE_CHANGE_SECONDS 1.0

// Or NULL.
static struct ladder *wanted_ladder(struct director *director) {
  return director->wanted == FORMER_SCENE ? NULL : &director->show.scenes[director->wanted].ladder;
}

static bool set_value(struct director *director, const char *path, const cJSON *value, double fade,
                      bool kept, struct error *error) {
  struct scene_spec *spec = director_spec(director, director->wanted);
  struct ladder *ladder = wanted_ladder(director);
  struct param_place place;
  if (!scene_spec_find(spec, path, &place, error))
    return false;
  if (place.param->type == PARAM_FILE)
    return REFUSE(error, ERROR_FORBIDDEN,
                  "%s names a file, which only the show file or a flag may do", path);
  void *values = allocate(1, spec->groups[place.group].table->struct_size);
  bool ok = param_read(place.param, values, value, NULL, error) || REFUSE_IN(error, "%s", path);
  if (ok && place.param->type == PARAM_TRIGGER) { // letting go of the button changes nothing
    *((bool *)scene_spec_values(spec, place.group) + place.param->offset) |=
        *((bool *)values + place.param->offset);
    director->values_version++;
  } else if (ok) {
    // Unless it is running, the spec's value may not be the one that is being loaded.
    bool was_open = ladder && ladder_decides(ladder, place) && director->ended != director->epoch;
    if (ladder)
      ladder_pin(ladder, place);
    if (place.param->rebuild &&
        (was_open || !param_equal(place.param, values, scene_spec_values(spec, place.group))))
      director_order_load(director, director->wanted,
                          director->wanted == director->running ? 0 : director->change_seconds);
    fades_set(&director->fades, spec, place, values, (uint64_t)llround(fade * director->rate));
    director->values_version++;
    if (kept)
      json_put(json_branch(director->changes, spec->name), path,
               param_to_json(place.param, values));
  }
  free(values);
  return ok;
}

bool director_set(struct director *director, const char *path, const cJSON *value, double fade,
                  struct error *error) {
  return set_value(director, path, value, fade, true, error);
}

void director_find_entry(struct director *director) {
  const struct programme *programme = &director->show.programme;
  int length = programme->playlist_length, from = director->entry;
  director->entry = length ? from % length : 0;
  for (int step = length - 1; step >= 0; step--)
    if (programme->playlist[(from + step) % length].scene == director->wanted)
      director->entry = (from + step) % length;
}

static void go_to_scene(struct director *director, int scene, double fade) {
  if (scene != director->wanted)
    director_order_load(director, scene, fade);
  director->entry_ticks = 0;
}

bool director_change_scene(struct director *director, const char *name, struct optional_number fade,
                           struct error *error) {
  int scene;
  if (!show_find_scene(&director->show, name, &scene, error))
    return false;
  go_to_scene(director, scene, number_or(fade, SCENE_CHANGE_SECONDS));
  director_find_entry(director);
  return true;
}

static const cJSON *find_preset(const struct director *director, const char *name,
                                struct error *error) {
  const cJSON *sets[] = {director->saved_presets, director->show.programme.presets};
  struct choices choices = {.given = name};
  for (size_t i = 0; i < COUNT_OF(sets); i++) {
    for (const cJSON *preset = sets[i]->child; preset; preset = preset->next) {
      if (!strcmp(preset->string, name))
        return preset;
      choices_add(&choices, preset->string);
    }
  }
  choices_explain(&choices, "preset", error);
  return NULL;
}

// A saved preset may be older than the show, so values that no longer fit are passed over. A new
// scene starts with its values in place.
static bool apply_values(struct director *director, const cJSON *preset, double fade, bool kept,
                         struct error *error) {
  const cJSON *values = json_get(preset, "values");
  bool any = !cJSON_GetArraySize(values);
  for (const cJSON *value = cJSON_IsObject(values) ? values->child : NULL; value;
       value = value->next)
    any |= set_value(director, value->string, value,
                     director->wanted == director->running ? fade : 0, kept, error);
  return any || REFUSE_IN(error, "preset %s does not suit this scene", preset->string);
}

bool director_apply_preset(struct director *director, const char *name, struct optional_number fade,
                           struct error *error) {
  const cJSON *preset = find_preset(director, name, error);
  const char *scene = json_text(preset, "scene", NULL);
  double seconds = number_or(fade, CLAMPED(json_number(preset, "fade", 0), 0, 86400));
  struct optional_number scene_fade = {fade.given || seconds > 0, seconds};
  return preset && (!scene || director_change_scene(director, scene, scene_fade, error)) &&
         apply_values(director, preset, seconds, true, error);
}

// What the level decides is left out, so that the preset suits every level.
static cJSON *preset_values(struct director *director) {
  const struct scene_spec *spec = director_spec(director, director->wanted);
  const struct ladder *ladder = wanted_ladder(director);
  cJSON *values = scene_spec_values_to_json(spec, NULL);
  for (cJSON *value = values->child, *next; ladder && value; value = next) {
    next = value->next;
    struct param_place place;
    if (scene_spec_find(spec, value->string, &place, &(struct error){0}) &&
        ladder_decides(ladder, place))
      cJSON_Delete(cJSON_DetachItemViaPointer(values, value));
  }
  return values;
}

bool director_save_preset(struct director *director, const char *name, struct optional_number fade,
                          struct error *error) {
  if (!name[0])
    return REFUSE(error, ERROR_BAD_VALUE, "a preset needs a name");
  if (!json_get(director->saved_presets, name) &&
      cJSON_GetArraySize(director->saved_presets) >= PRESET_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "there are %d saved presets already; delete one",
                  PRESET_LIMIT);
  const struct scene_spec *spec = director_spec(director, director->wanted);
  cJSON *preset = cJSON_CreateObject();
  cJSON_AddStringToObject(preset, "scene", spec->name);
  cJSON_AddNumberToObject(preset, "fade", number_or(fade, 0));
  cJSON_AddItemToObject(preset, "values", preset_values(director));
  json_put(director->saved_presets, name, preset);
  return true;
}

bool director_delete_preset(struct director *director, const char *name, struct error *error) {
  if (!find_preset(director, name, error))
    return false;
  if (!json_get(director->saved_presets, name))
    return REFUSE(error, ERROR_FORBIDDEN,
                  "preset %s is in the show file, and can only be removed there", name);
  cJSON_DeleteItemFromObjectCaseSensitive(director->saved_presets, name);
  return true;
}

// An entry's time starts once its scene is playing, or has failed to load.
void director_advance_playlist(struct director *director) {
  const struct programme *programme = &director->show.programme;
  if (!programme->playlist_length || director->ended != director->epoch)
    return;
  const struct playlist_entry *entry = &programme->playlist[director->entry];
  bool starting = director->tick == 0 && entry->scene == director->wanted;
  if (!starting && (double)++director->entry_ticks < entry->duration * director->rate)
    return;
  director->entry = (director->entry + !starting) % programme->playlist_length;
  entry = &programme->playlist[director->entry];
  go_to_scene(director, entry->scene, entry->fade);
  director->settings_version++;
  struct error error;
  const cJSON *preset = entry->preset[0] ? find_preset(director, entry->preset, &error) : NULL;
  if (preset && !apply_values(director, preset, starting ? 0 : entry->fade, false, &error))
    log_warning("playlist entry %d: %s", director->entry + 1, error.message);
}
