#include "server/show/programme.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "server/show/scene_reader.h"
#include "sim/params/reading.h"

#include <stdlib.h>

struct timing {
  double duration, fade, after, every;
};

#define PARAMS_STRUCT struct timing
static const struct param entry_rows[] = {
    {PARAM(fade), PARAM_NUMBER, "2", 0, 86400, "s", ""},
    {PARAM(duration), PARAM_NUMBER, "60", 0.1, 1e7, "s", ""},
};
static const struct param attract_rows[] = {
    {PARAM(after), PARAM_NUMBER, "60", 0.1, 1e7, "s", ""},
    {PARAM(every), PARAM_NUMBER, "3", 0.1, 3600, "s", ""},
};
static const struct param_table preset_table = {entry_rows, 1, sizeof(struct timing)};
static const struct param_table entry_table = PARAM_TABLE(entry_rows),
                                attract_table = PARAM_TABLE(attract_rows);

static bool read_timing(const struct json_document *document, const cJSON *json,
                        const char *const *keys, const struct param_table *table,
                        struct timing *timing, struct error *error) {
  params_set_initial(table, timing);
  return read_members(document, json, keys, &(struct table_target){table, timing}, 1, error);
}

// Leaves `index` alone if the object names no scene.
static bool read_scene_name(const struct show *show, const struct json_document *document,
                            const cJSON *json, int *index, struct error *error) {
  const cJSON *name = json_get(json, "scene");
  return !name || (expect_text(document, name, error) &&
                   (show_find_scene(show, name->valuestring, index, error) ||
                    REFUSE_HERE(document, name, error)));
}

static bool values_suit(const struct scene_spec *spec, const struct json_document *document,
                        const cJSON *values, struct error *error) {
  struct scene_spec trial;
  scene_spec_copy(&trial, spec);
  bool ok = scene_read_settings(&trial, NULL, document, values, error);
  for (const cJSON *value = values->child; ok && value; value = value->next) {
    struct param_place place;
    ok = scene_spec_find(spec, value->string, &place, error) &&
         (place.param->type != PARAM_FILE ||
          REFUSE_AT(document, value, error, ERROR_BAD_VALUE, "a preset cannot name a file"));
  }
  scene_spec_free(&trial);
  return ok;
}

// One that names no scene applies to whichever is running, so it must suit at least one.
static bool read_preset(const struct show *show, const struct json_document *document,
                        const cJSON *json, struct error *error) {
  static const char *const keys[] = {"scene", "values", NULL};
  const cJSON *values = json_get(json, "values");
  int scene = -1;
  if (!expect_name(document, json, error) ||
      !read_timing(document, json, keys, &preset_table, &(struct timing){0}, error) ||
      !read_scene_name(show, document, json, &scene, error))
    return false;
  if (!values)
    return REFUSE_AT(document, json, error, ERROR_MISSING_FIELD,
                     "a preset needs \"values\", such as {\"ripples.speed\": 1}");
  for (int i = 0; scene < 0 && i < show->scene_count; i++)
    if (values_suit(&show->scenes[i].spec, document, values, error))
      return true;
  return values_suit(&show->scenes[scene < 0 ? show->start : scene].spec, document, values, error);
}

static bool read_presets(struct show *show, const struct json_document *document,
                         struct error *error) {
  const cJSON *presets = json_get(document->root, "presets");
  if (presets && !expect_object(document, presets, error))
    return false;
  if (cJSON_GetArraySize(presets) > PRESET_LIMIT)
    return REFUSE_AT(document, presets, error, ERROR_TOO_LARGE, "a show may have at most %d",
                     PRESET_LIMIT);
  for (const cJSON *preset = presets ? presets->child : NULL; preset; preset = preset->next)
    if (!read_preset(show, document, preset, error))
      return false;
  show->programme.presets = presets ? cJSON_Duplicate(presets, true) : cJSON_CreateObject();
  return true;
}

static bool read_entry(const struct show *show, const struct json_document *document,
                       const cJSON *json, struct playlist_entry *entry, struct error *error) {
  static const char *const keys[] = {"scene", "preset", NULL};
  struct timing timing;
  const cJSON *name = json_get(json, "preset");
  if (!read_timing(document, json, keys, &entry_table, &timing, error) ||
      (name && !expect_text(document, name, error)))
    return false;
  *entry = (struct playlist_entry){-1, "", timing.duration, timing.fade};
  const cJSON *preset = name ? json_get(show->programme.presets, name->valuestring) : NULL;
  if (name && !preset) {
    struct choices choices = {.given = name->valuestring};
    for (const cJSON *known = show->programme.presets->child; known; known = known->next)
      choices_add(&choices, known->string);
    choices_explain(&choices, "preset", error);
    return REFUSE_HERE(document, name, error);
  }
  text_copy(entry->preset, sizeof entry->preset, name ? name->valuestring : "");
  return read_scene_name(show, document, preset, &entry->scene, error) &&
         read_scene_name(show, document, json, &entry->scene, error) &&
         (entry->scene >= 0 ||
          REFUSE_AT(document, json, error, ERROR_MISSING_FIELD,
                    "an entry needs a \"scene\", or a \"preset\" that has one"));
}

static bool read_playlist(struct show *show, const struct json_document *document,
                          struct error *error) {
  struct programme *programme = &show->programme;
  const cJSON *list = json_get(document->root, "playlist");
  if (list && (!cJSON_IsArray(list) || cJSON_GetArraySize(list) > PLAYLIST_LIMIT))
    return REFUSE_AT(
        document, list, error, ERROR_BAD_VALUE,
        "expected a list of up to %d entries such as {\"scene\": \"pond\", \"duration\": 60}",
        PLAYLIST_LIMIT);
  programme->playlist = allocate((size_t)cJSON_GetArraySize(list), sizeof *programme->playlist);
  for (const cJSON *entry = list ? list->child : NULL; entry; entry = entry->next)
    if (!read_entry(show, document, entry, &programme->playlist[programme->playlist_length++],
                    error))
      return false;
  if (programme->playlist_length && !json_get(document->root, "start"))
    show->start = programme->playlist[0].scene;
  return true;
}

static bool read_tuio_walls(struct show *show, const struct json_document *document,
                            struct error *error) {
  const cJSON *walls = json_get(document->root, "tuio");
  if (walls && !expect_object(document, walls, error))
    return false;
  for (const cJSON *wall = walls ? walls->child : NULL; wall; wall = wall->next) {
    float eye[3] = {0, 1, 0}, origin[3], direction[3];
    if (!expect_text(document, wall, error) ||
        !(room_ray(&show->room, wall->valuestring, 0.5, 0.5, eye, origin, direction, error) ||
          REFUSE_HERE(document, wall, error)))
      return false;
  }
  show->programme.tuio_walls = cJSON_Duplicate(walls, true);
  return true;
}

bool programme_read(struct show *show, const struct json_document *document, struct error *error) {
  const cJSON *attract = json_get(document->root, "attract");
  struct timing timing = {0};
  if (attract && !read_timing(document, attract, NULL, &attract_table, &timing, error))
    return false;
  show->programme.attract_after = timing.after;
  show->programme.attract_every = timing.every;
  return read_presets(show, document, error) && read_playlist(show, document, error) &&
         read_tuio_walls(show, document, error);
}

void programme_free(struct programme *programme) {
  cJSON_Delete(programme->presets);
  cJSON_Delete(programme->tuio_walls);
  free(programme->playlist);
}
