// Reading the show, at the start and whenever it is saved.
#include "server/commands/commands.h"
#include "server/control/desk.h"

#include <string.h>

// After the flags, which mean the file's first scene, and only if it does not hide what they ask
// for.
static void return_to_stored_scene(const struct desk *desk, struct show *show) {
  const struct scene_flags *flags = &desk->hosting->options->scene;
  int stored;
  if (!flags->scene && !flags->terrain &&
      show_find_scene(show, json_text(desk->memory.own, "scene", ""), &stored,
                      &(struct error){0}) &&
      (!flags->model || show->scenes[stored].subject >= 0))
    show->start = stored;
}

enum exit_status desk_load_show(struct desk *desk, bool with_memory, struct show *show,
                                struct error *error) {
  const struct options *options = desk->hosting->options;
  if (!read_show(options, desk->device, show, error))
    return EXIT_FAILED;
  if (with_memory)
    show_memory_apply(&desk->memory, show);
  if (scene_flags_apply(&options->scene, show, error)) {
    if (with_memory)
      return_to_stored_scene(desk, show);
    return EXIT_DONE;
  }
  show_free(show);
  return EXIT_USAGE;
}

// Changes made since the start come after the flags, if they are still among those stored. The
// others are ones that the edit has overruled.
static void apply_recent_changes(struct desk *desk, struct show *show) {
  const cJSON *stored = json_get(desk->memory.own, "changes");
  for (int i = 0; i < show->scene_count; i++) {
    struct scene_spec *spec = &show->scenes[i].spec;
    cJSON *changes = json_get(desk->live.director.changes, spec->name);
    for (cJSON *value = changes ? changes->child : NULL, *next; value; value = next) {
      next = value->next;
      struct param_place place;
      struct error ignored;
      if (!json_get(json_get(stored, spec->name), value->string) ||
          !scene_spec_find(spec, value->string, &place, &ignored) ||
          !param_read(place.param, scene_spec_values(spec, place.group), value, NULL, &ignored))
        cJSON_Delete(cJSON_DetachItemViaPointer(changes, value));
    }
  }
}

static bool rooms_are_alike(const struct room *a, const struct room *b) {
  const char *first = (const char *)a, *second = (const char *)b;
  return !memcmp(first, second, offsetof(struct room, projectors)) &&
         a->projector_count == b->projector_count &&
         (!a->projector_count || !memcmp((const char *)a->projectors, (const char *)b->projectors,
                                         (size_t)a->projector_count * sizeof *a->projectors));
}

// Only the loop's thread changes the show's room, so it reads it without the lock.
static bool replace_room(struct desk *desk, const struct room *room, struct error *error) {
  struct hosting *hosting = desk->hosting;
  if (rooms_are_alike(room, &desk->live.director.show.room) &&
      !file_watch_changed(&desk->watch, WATCH_ROOM))
    return true;
  struct room_service fresh;
  if (!room_service_start(&fresh, room, &hosting->hub, hosting->state_folder, error))
    return false;
  room_service_stop(&desk->room);
  desk->room = fresh;
  hosting->hub.room = &desk->room;
  return true;
}

bool desk_reload(struct desk *desk, struct error *error) {
  const struct options *options = desk->hosting->options;
  struct director *director = &desk->live.director;
  pthread_mutex_lock(&director->lock);
  show_memory_note(&desk->memory, director, true);
  bool files_changed = file_watch_changed(&desk->watch, director->wanted);
  pthread_mutex_unlock(&director->lock);

  struct show show;
  bool loaded = desk_load_show(desk, true, &show, error) == EXIT_DONE,
       ok = loaded && replace_room(desk, &show.room, error);
  file_watch_take(&desk->watch, ok);
  status_report(&desk->live.status, ok ? NULL : error->message);
  if (loaded && !ok)
    show_free(&show);
  if (!ok)
    return false;
  file_watch_follow(&desk->watch, &show, options->operand, options->room);
  pthread_mutex_lock(&director->lock);
  apply_recent_changes(desk, &show);
  pthread_mutex_unlock(&director->lock);
  director_replace_show(director, &show, files_changed);
  loader_wake(&desk->live.loader);
  return true;
}
