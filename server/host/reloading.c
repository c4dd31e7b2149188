// Reading the show, at the start and whenever it is saved.
#include "protocol/support/thread.h"
#include "server/host/show_host.h"

// After the flags, which mean the file's first scene, and only if it does not hide what they ask
// for.
static void return_to_stored_scene(const struct show_host *show_host, struct show *show) {
  const struct scene_flags *flags = &show_host->host->options->scene;
  int stored;
  if (!flags->scene && !flags->terrain &&
      show_find_scene(show, json_text(show_host->saved.own, "scene", ""), &stored,
                      &(struct error){0}) &&
      (!flags->model || show->scenes[stored].subject >= 0))
    show->start = stored;
}

enum exit_status show_host_load_show(struct show_host *show_host, bool with_saved_state,
                                     struct show *show, struct error *error) {
  const struct options *options = show_host->host->options;
  if (!show_load(show, options->operand, options->room, show_host->device->software, error))
    return EXIT_FAILED;
  if (with_saved_state)
    saved_state_apply(&show_host->saved, show);
  if (scene_flags_apply(&options->scene, show, error)) {
    if (with_saved_state)
      return_to_stored_scene(show_host, show);
    return EXIT_DONE;
  }
  show_free(show);
  return EXIT_USAGE;
}

static bool replace_room(struct show_host *show_host, const struct room *room,
                         struct error *error) {
  struct host *host = show_host->host;
  if (director_has_room(show_host->live.director, room) &&
      !file_watch_changed(&show_host->watch, WATCH_ROOM))
    return true;
  struct calibration fresh;
  if (!calibration_start(&fresh, room, &host->hub, host->state_folder, error))
    return false;
  calibration_stop(&show_host->calibration);
  show_host->calibration = fresh;
  return true;
}

bool show_host_reload(struct show_host *show_host, struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  const struct options *options = show_host->host->options;
  struct director *director = show_host->live.director;
  cJSON *settings = director_settings(director, true);
  saved_state_note(&show_host->saved, settings);
  cJSON_Delete(settings);
  bool files_changed = file_watch_changed(&show_host->watch, director_wanted_index(director));

  struct show show;
  bool loaded = show_host_load_show(show_host, true, &show, error) == EXIT_DONE,
       ok = loaded && replace_room(show_host, &show.room, error);
  file_watch_take(&show_host->watch, ok);
  status_report(&show_host->live.status, ok ? NULL : error->message);
  if (loaded && !ok)
    show_free(&show);
  if (!ok)
    return false;
  file_watch_follow(&show_host->watch, &show, options->operand, options->room);
  director_replace_show(director, &show, json_get(show_host->saved.own, "changes"), files_changed);
  loader_wake(&show_host->live.loader);
  return true;
}
