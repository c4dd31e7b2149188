// Copies of how things stand, for those who may not hold the lock.
#include "server/live/director/director_private.h"

#include "protocol/support/text.h"

#include <string.h>

cJSON *director_state(struct director *director) {
  cJSON *state = cJSON_CreateObject();
  director_lock(director);
  const struct scene_spec *spec = director_spec(director, director->running);
  cJSON_AddStringToObject(state, "scene", spec->name);
  cJSON_AddNumberToObject(state, "tick", (double)director->tick);
  cJSON_AddBoolToObject(state, "paused", director->paused);
  cJSON_AddBoolToObject(state, "blackout", director->blackout);
  cJSON_AddBoolToObject(state, "locked", director->locked);
  cJSON_AddBoolToObject(state, "attracting", director->attracting);
  director_describe_level(director, state);
  cJSON_AddItemToObject(state, "people", crowd_describe(&director->crowd));
  cJSON_AddItemToObject(state, "eye", json_rounded_floats(director->eye, 3));
  cJSON_AddItemToObject(state, "sketches", gallery_describe(&director->gallery));
  cJSON_AddItemToObject(state, "params", scene_spec_values_to_json(spec, NULL));
  director_unlock(director);
  return state;
}

uint64_t director_settings_version(struct director *director) {
  director_lock(director);
  uint64_t version = director->settings_version;
  director_unlock(director);
  return version;
}

uint64_t director_values_version(struct director *director) {
  director_lock(director);
  uint64_t version = director->values_version + director->settings_version;
  director_unlock(director);
  return version;
}

cJSON *director_settings(struct director *director, bool unproven) {
  cJSON *settings = cJSON_CreateObject();
  director_lock(director);
  cJSON *changes = cJSON_Duplicate(director->changes, true);
  if (director->ended == director->epoch)
    cJSON_AddStringToObject(settings, "scene", director_spec(director, director->running)->name);
  else if (!unproven)
    cJSON_DeleteItemFromObjectCaseSensitive(changes,
                                            director_spec(director, director->wanted)->name);
  cJSON_AddBoolToObject(settings, "locked", director->locked);
  cJSON_AddBoolToObject(settings, "blackout", director->blackout);
  cJSON_AddBoolToObject(settings, "follow", director->following);
  cJSON_AddBoolToObject(settings, "playlist", director->playing);
  cJSON_AddItemToObject(settings, "presets", cJSON_Duplicate(director->saved_presets, true));
  cJSON_AddItemToObject(settings, "changes", changes);
  director_unlock(director);
  return settings;
}

static void add_choices(const struct director *director, cJSON *choices) {
  cJSON *scenes = cJSON_AddArrayToObject(choices, event_name(EVENT_SCENE)),
        *presets = cJSON_AddArrayToObject(choices, event_name(EVENT_PRESET));
  for (int i = 0; i < director->show.scene_count; i++)
    cJSON_AddItemToArray(scenes, cJSON_CreateString(director->show.scenes[i].spec.name));
  for (const cJSON *preset = director->show.programme.presets->child; preset; preset = preset->next)
    if (!json_get(director->saved_presets, preset->string))
      cJSON_AddItemToArray(presets, cJSON_CreateString(preset->string));
  for (const cJSON *preset = director->saved_presets->child; preset; preset = preset->next)
    cJSON_AddItemToArray(presets, cJSON_CreateString(preset->string));
}

cJSON *director_switches(struct director *director) {
  cJSON *switches = cJSON_CreateObject(), *values = json_branch(switches, "values");
  director_lock(director);
  cJSON_AddStringToObject(values, event_name(EVENT_SCENE),
                          director_spec(director, director->running)->name);
  cJSON_AddBoolToObject(values, event_name(EVENT_BLACKOUT), director->blackout);
  cJSON_AddBoolToObject(values, event_name(EVENT_FOLLOW), director->following);
  cJSON_AddBoolToObject(values, event_name(EVENT_LOCK), director->locked);
  cJSON_AddBoolToObject(values, event_name(EVENT_PLAYLIST),
                        director->playing && director->show.programme.playlist_length);
  cJSON_AddBoolToObject(values, event_name(EVENT_SKETCH_APPROVAL),
                        director->gallery.needs_approval);
  cJSON_AddBoolToObject(values, event_name(EVENT_OPEN), !director->resting);
  cJSON_AddBoolToObject(values, event_name(EVENT_POWER), director->projectors_on);
  cJSON_AddBoolToObject(values, event_name(EVENT_SHUTTER), director->shuttered);
  add_choices(director, json_branch(switches, "choices"));
  director_unlock(director);
  return switches;
}

void director_copy_running(struct director *director, struct scene_spec *spec) {
  director_lock(director);
  scene_spec_copy(spec, director_spec(director, director->running));
  director_unlock(director);
}

void director_copy_wanted(struct director *director, struct scene_spec *spec) {
  director_lock(director);
  scene_spec_copy(spec, director_spec(director, director->wanted));
  director_unlock(director);
}

int director_wanted_index(struct director *director) {
  director_lock(director);
  int index = director->wanted;
  director_unlock(director);
  return index;
}

bool director_update_gallery(struct director *director, struct gallery *copy) {
  director_lock(director);
  bool changed = copy->version != director->gallery.version;
  if (changed) {
    gallery_clear(copy);
    gallery_copy(copy, &director->gallery);
  }
  director_unlock(director);
  return changed;
}

bool director_has_room(struct director *director, const struct room *room) {
  director_lock(director);
  bool same = room_equal(room, &director->show.room);
  director_unlock(director);
  return same;
}

bool director_tracker_wall(struct director *director, const char *tracker,
                           char wall[NAME_CAPACITY]) {
  director_lock(director);
  const char *named = json_text(director->show.programme.tuio_walls, tracker, NULL);
  if (named)
    text_copy(wall, NAME_CAPACITY, named);
  director_unlock(director);
  return named != NULL;
}
