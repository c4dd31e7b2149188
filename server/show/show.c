#include "server/show/show.h"

#include "protocol/support/choices.h"
#include "protocol/support/embedded.h"
#include "protocol/support/memory.h"
#include "server/show/room/hours.h"
#include "server/show/room/room_reader.h"
#include "server/show/scene_reader.h"
#include "sim/params/reading.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

extern const struct embedded_file embedded_show[];

// Either may be NULL.
struct room_paths {
  const char *given, *stored;
};

static struct show_scene *add_scene(struct show *show) {
  show->scenes = reallocate(show->scenes, (size_t)show->scene_count + 1, sizeof *show->scenes);
  return &show->scenes[show->scene_count++];
}

static bool read_version(const struct json_document *document, struct error *error) {
  const cJSON *version = json_get(document->root, "version");
  return !version || (cJSON_IsNumber(version) && version->valuedouble == SHOW_VERSION) ||
         REFUSE_AT(document, version, error, ERROR_UNSUPPORTED,
                   "this Fieldcast reads shows of version %d, not %s", SHOW_VERSION,
                   json_excerpt(version).text);
}

static bool read_scenes(struct show *show, const struct json_document *document, bool software,
                        struct error *error) {
  const cJSON *scenes = json_get(document->root, "scenes");
  if (scenes && !expect_object(document, scenes, error))
    return false;
  if (cJSON_GetArraySize(scenes) > SCENE_LIMIT)
    return REFUSE_AT(document, scenes, error, ERROR_TOO_LARGE, "a show may have at most %d",
                     SCENE_LIMIT);
  for (const cJSON *scene = scenes ? scenes->child : NULL; scene; scene = scene->next)
    if (!expect_name(document, scene, error) ||
        !scene_read(add_scene(show), scene->string, document, scene, &show->room.layout, software,
                    error))
      return false;
  return show->scene_count || REFUSE_AT(document, scenes, error, ERROR_MISSING_FIELD,
                                        "a show needs \"scenes\", with at least one in it");
}

static bool read_start(struct show *show, const struct json_document *document,
                       struct error *error) {
  const cJSON *start = json_get(document->root, "start");
  return !start || (expect_text(document, start, error) &&
                    (show_find_scene(show, start->valuestring, &show->start, error) ||
                     REFUSE_HERE(document, start, error)));
}

// The show's own room is checked even when another takes its place.
static bool read_room(struct show *show, const struct json_document *document, bool embedded,
                      struct room_paths paths, struct error *error) {
  const cJSON *own = json_get(document->root, "room");
  if (!room_read(&show->room, document, own, error))
    return false;
  const char *other = paths.given;
  if (!other && own && !embedded)
    return cJSON_IsString(own)
               ? path_resolve(show->room_path, document->name, own->valuestring, error)
               : path_format(show->room_path, error, "%s", document->name ? document->name : "");
  if (!other && paths.stored && !access(paths.stored, F_OK))
    other = paths.stored;
  if (!other)
    return true;
  room_free(&show->room);
  return room_load(&show->room, other, error) && path_format(show->room_path, error, "%s", other);
}

// They stand in for a room that has none of its own.
static bool read_hours(struct show *show, const struct json_document *document,
                       struct error *error) {
  const cJSON *json = json_get(document->root, "hours");
  struct opening_hours *hours = json ? hours_read(document, json, error) : NULL;
  bool ok = !json || hours;
  if (show->room.hours)
    free(hours);
  else
    show->room.hours = hours;
  return ok;
}

// The embedded show keeps each scene in a file of its own, scenes/ORDER-NAME.jsonc.
static bool read_embedded_scenes(struct show *show, bool software, struct error *error) {
  bool ok = true;
  for (const struct embedded_file *file = embedded_show; ok && file->path; file++) {
    struct json_document document;
    char name[NAME_CAPACITY];
    if (sscanf(file->path, "scenes/%*[0-9]-%63[^.]", name) != 1)
      continue;
    ok = json_parse(&document, file->path, file->data, file->size, error) &&
         scene_read(add_scene(show), name, &document, document.root, &show->room.layout, software,
                    error);
    json_free(&document);
  }
  return ok;
}

// The room comes first, since scenes are measured by it.
static bool read_top_level(struct show *show, const struct json_document *document, bool embedded,
                           struct room_paths paths, bool software, struct error *error) {
  static const char *const keys[] = {"version",  "start",   "scenes", "room",  "presets",
                                     "playlist", "attract", "tuio",   "hours", NULL};
  *show = (struct show){0};
  bool ok = read_version(document, error) &&
            read_members(document, document->root, keys, NULL, 0, error) &&
            read_room(show, document, embedded, paths, error) &&
            read_hours(show, document, error) &&
            (embedded ? read_embedded_scenes(show, software, error)
                      : read_scenes(show, document, software, error)) &&
            read_start(show, document, error) && programme_read(show, document, error);
  if (!ok)
    show_free(show);
  return ok;
}

bool show_read(struct show *show, const struct json_document *document, bool software,
               struct error *error) {
  return read_top_level(show, document, false, (struct room_paths){0}, software, error);
}

bool show_load(struct show *show, const char *path, const char *room_path, bool software,
               struct error *error) {
  return show_load_with_stored_room(show, path, room_path, NULL, software, error);
}

bool show_load_with_stored_room(struct show *show, const char *path, const char *room_path,
                                const char *stored_path, bool software, struct error *error) {
  const struct embedded_file *embedded = embedded_find(embedded_show, "show.jsonc");
  struct json_document document;
  *show = (struct show){0};
  if (path ? !file_read_json(path, &document, error)
           : !json_parse(&document, embedded->path, embedded->data, embedded->size, error))
    return false;
  bool ok = read_top_level(show, &document, !path, (struct room_paths){room_path, stored_path},
                           software, error);
  json_free(&document);
  return ok;
}

void show_scene_set_quality(struct show_scene *scene, enum quality level) {
  ladder_apply(&scene->ladder, level, &scene->spec);
  scene->quality = scene->target = level;
}

void show_scene_free(struct show_scene *scene) {
  ladder_free(&scene->ladder);
  scene_spec_free(&scene->spec);
}

void show_free(struct show *show) {
  for (int i = 0; i < show->scene_count; i++)
    show_scene_free(&show->scenes[i]);
  free(show->scenes);
  room_free(&show->room);
  programme_free(&show->programme);
  *show = (struct show){0};
}

bool show_find_scene(const struct show *show, const char *name, int *index, struct error *error) {
  struct choices choices = {.given = name};
  for (int i = 0; i < show->scene_count; i++) {
    if (!strcmp(show->scenes[i].spec.name, name)) {
      *index = i;
      return true;
    }
    choices_add(&choices, show->scenes[i].spec.name);
  }
  return REFUSE_CHOICE(&choices, "scene", error);
}
