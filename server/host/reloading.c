// Reading the show, at the start and whenever it is saved.
#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "protocol/support/text.h"
#include "protocol/support/thread.h"
#include "server/host/show_host.h"
#include "server/show/fingerprint.h"

#include <string.h>

// A refused show may name files that are not watched yet, so it is read again and again: this
// often, or less if reading takes more than its share of the loop's time.
#define RETRY_SECONDS 0.5
#define RETRY_SHARE 0.02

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
  if (!show_load_with_stored_room(show, options->operand, options->room, show_host->stored_room,
                                  show_host->device->software, error))
    return EXIT_FAILED;
  if (with_saved_state)
    saved_state_apply(&show_host->saved, show);
  if (scene_flags_apply(&options->scene, show, error)) {
    fingerprints_finish(show);
    if (with_saved_state)
      return_to_stored_scene(show_host, show);
    return EXIT_DONE;
  }
  show_free(show);
  return EXIT_USAGE;
}

// With no room yet, one that is put in the state folder is noticed. A room in the show's own file
// is watched with that.
void show_host_take_up(struct show_host *show_host, const struct show *show) {
  const struct options *options = show_host->host->options;
  const char *path = show->room_path[0] ? show->room_path : show_host->stored_room;
  bool is_in_show = !options->room && options->operand && !strcmp(path, options->operand);
  file_watch_follow(&show_host->watch, show, options->operand, is_in_show ? NULL : path);
  text_copy(show_host->room_path, sizeof show_host->room_path, show->room_path);
  show_host->host->needs_set_up = !show->room_path[0];
}

static bool replace_room(struct show_host *show_host, const struct room *room,
                         struct error *error) {
  bool is_same = director_has_room(show_host->live.director, room) &&
                 !file_watch_changed(&show_host->watch, WATCH_ROOM);
  return is_same || calibration_change_room(&show_host->calibration, room, error);
}

// The same refusal is news only if a file has been saved since.
static void note_outcome(struct show_host *show_host, const struct error *refusal) {
  bool is_news = !refusal || file_watch_untried(&show_host->watch) ||
                 strcmp(refusal->message, show_host->refusal.message) != 0;
  show_host->refusal = refusal ? *refusal : (struct error){0};
  if (is_news)
    status_report(&show_host->live.status, refusal ? refusal->message : NULL);
  if (!refusal)
    log_info("the show has been read again");
  else if (is_news)
    log_error("%s. The show goes on as it was", refusal->message);
}

bool show_host_reload(struct show_host *show_host, struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  struct director *director = show_host->live.director;
  cJSON *settings = director_settings(director, true);
  saved_state_note(&show_host->saved, settings);
  cJSON_Delete(settings);
  bool files_changed = file_watch_changed(&show_host->watch, director_wanted_index(director));

  double started = clock_seconds();
  struct show show;
  bool loaded = show_host_load_show(show_host, true, &show, error) == EXIT_DONE;
  enum shader_verdict verdict =
      loaded ? shader_check_show(&show_host->check, &show, error) : SHADERS_BAD;
  if (verdict == SHADERS_UNDER_WAY) {
    show_free(&show);
    return true;
  }
  bool ok = verdict == SHADERS_GOOD && replace_room(show_host, &show.room, error);
  show_host->retry_time = started + fmax(RETRY_SECONDS, (clock_seconds() - started) / RETRY_SHARE);
  note_outcome(show_host, ok ? NULL : error);
  file_watch_take(&show_host->watch, ok);
  if (loaded && !ok)
    show_free(&show);
  if (!ok)
    return false;
  show_host_take_up(show_host, &show);
  show_host_tell_set_up(show_host);
  shader_guard_review(&show_host->guard, &show);
  sensors_follow_room(&show_host->sensors, &show.room, director);
  power_host_take_room(&show_host->power, &show.room);
  director_replace_show(director, &show, json_get(show_host->saved.own, "changes"), files_changed);
  loader_wake(&show_host->live.loader);
  return true;
}

void show_host_follow_files(struct show_host *show_host, bool look) {
  struct error error;
  bool due = shader_check_ended(&show_host->check);
  if (look && !due && !show_host->check.busy)
    due = file_watch_look(&show_host->watch) ||
          (show_host->refusal.code != ERROR_NONE && !file_watch_untried(&show_host->watch) &&
           clock_seconds() > show_host->retry_time);
  if (due)
    show_host_reload(show_host, &error);
  if (show_host->host->hub.numbers.has_news)
    show_host_tell_set_up(show_host);
  if (shader_guard_take_news(&show_host->guard, &error))
    status_report(&show_host->live.status, error.message);
}
