#include "server/control/desk.h"

#include "server/control/panel.h"
#include "sim/support/log.h"

#include <string.h>

enum { BEAT_MILLISECONDS = 50, BEATS_A_SAVE = 4, BEATS_A_LOOK = 4, BEATS_A_RETRY = 100 };

static void take_stock(struct desk *desk) {
  struct director *director = &desk->live.director;
  pthread_mutex_lock(&director->lock);
  bool changed = desk->settings_version != director->settings_version;
  bool locked = director->locked, blackout = director->blackout;
  cJSON *controls = changed ? panel_describe(director, !desk->hosting->options->operand) : NULL;
  if (changed)
    show_memory_note(&desk->memory, director, false);
  desk->settings_version = director->settings_version;
  pthread_mutex_unlock(&director->lock);
  if (!changed)
    return;
  desk->unsaved = true;
  status_set(&desk->live.status, "locked", cJSON_CreateBool(locked));
  status_set(&desk->live.status, "blackout", cJSON_CreateBool(blackout));
  if (!cJSON_Compare(controls, desk->controls, true))
    feed_notice(&desk->hosting->hub.feed, cJSON_Duplicate(controls, true));
  cJSON_Delete(desk->controls);
  desk->controls = controls;
}

static void beat(uv_timer_t *timer) {
  struct desk *desk = timer->data;
  struct error error;
  take_stock(desk);
  if (++desk->beats % BEATS_A_LOOK == 0 && file_watch_look(&desk->watch)) {
    if (desk_reload(desk, &error))
      log_info("the show has been read again");
    else
      log_error("%s. The show goes on as it was", error.message);
  }
  bool due = desk->memory.failing ? desk->beats % BEATS_A_RETRY == 0
                                  : desk->unsaved && desk->beats % BEATS_A_SAVE == 0;
  if (due && !desk->memory.busy) {
    desk->unsaved = false;
    show_memory_save(&desk->memory, timer->loop);
  }
}

static bool revert(struct desk *desk, const cJSON *message, struct error *error) {
  (void)message;
  struct director *director = &desk->live.director;
  pthread_mutex_lock(&director->lock);
  const char *scene = director_spec(director, director->wanted)->name;
  cJSON_DeleteItemFromObjectCaseSensitive(director->changes, scene);
  show_memory_forget_changes(&desk->memory, scene);
  pthread_mutex_unlock(&director->lock);
  return desk_reload(desk, error);
}

static bool submit(struct source *source, const cJSON *events, enum role role, uint32_t sender,
                   struct error *error) {
  static const struct {
    const char *type;
    bool (*carry_out)(struct desk *, const cJSON *, struct error *);
  } requests[] = {
      {"invite", desk_invite}, {"new_guest_token", desk_replace_guest_token}, {"revert", revert}};
  struct desk *desk = (struct desk *)source;
  if (room_service_takes(events))
    return room_service_submit(&desk->room, events, role, sender, error);
  for (size_t i = 0; i < COUNT_OF(requests); i++)
    if (!strcmp(json_text(events, "type", ""), requests[i].type))
      return role == ROLE_OPERATOR
                 ? requests[i].carry_out(desk, events, error)
                 : REFUSE(error, ERROR_FORBIDDEN, "%s needs the operator token", requests[i].type);
  return live_submit(&desk->live, events, role, sender, error);
}

static void leave(struct source *source, uint32_t sender) {
  struct desk *desk = (struct desk *)source;
  director_leave(&desk->live.director, sender);
  room_service_leave(&desk->room, sender);
}

static cJSON *state(struct source *source) {
  return director_state(&((struct desk *)source)->live.director);
}

static enum exit_status start_show(struct desk *desk, bool with_memory, struct error *error) {
  struct hosting *hosting = desk->hosting;
  const struct options *options = hosting->options;
  struct show show;
  enum exit_status status = desk_load_show(desk, with_memory, &show, error);
  if (status != EXIT_DONE)
    return status;
  file_watch_follow(&desk->watch, &show, options->operand, options->room);
  if (!room_service_start(&desk->room, &show.room, &hosting->hub, hosting->state_folder, error)) {
    show_free(&show);
    return EXIT_FAILED;
  }
  struct director *director = &desk->live.director;
  director_init(director, &show, (double)options->rate);
  show_memory_restore(&desk->memory, director);
  director->unattended = true;
  director_find_entry(director);
  struct scene_setup setup = {desk->device, options->seed, (double)options->rate,
                              .state_folder = hosting->state_folder};
  if (live_start(&desk->live, setup, &hosting->hub.feed, error))
    return EXIT_DONE;
  room_service_stop(&desk->room);
  return EXIT_FAILED;
}

// A folder that was named belongs to whatever show is run with it; the default one serves many.
static bool open_memory(struct desk *desk, struct error *error) {
  const struct options *options = desk->hosting->options;
  bool named = options->state || getenv("STATE_DIRECTORY");
  char *path = options->operand && !named ? realpath(options->operand, NULL) : NULL;
  bool ok = show_memory_open(&desk->memory, desk->hosting->state_folder,
                             path               ? path
                             : options->operand ? "show"
                                                : "embedded",
                             error);
  free(path);
  return ok;
}

enum exit_status desk_start(struct desk *desk, struct hosting *hosting,
                            const struct gpu_device *device, struct error *error) {
  *desk = (struct desk){{submit, leave, state}, hosting, device, .settings_version = UINT64_MAX};
  if (!open_memory(desk, error))
    return EXIT_FAILED;
  enum exit_status status = start_show(desk, true, error);
  // With nobody there, the show as written is better than none.
  if (status == EXIT_FAILED && json_get(desk->memory.own, "scene")) {
    struct error first = *error;
    status = start_show(desk, false, error);
    if (status == EXIT_DONE)
      log_warning("%s. The show starts without its stored scene and changes", first.message);
  }
  if (status != EXIT_DONE) {
    show_memory_close(&desk->memory, &hosting->loop);
    file_watch_free(&desk->watch);
    return status;
  }
  take_stock(desk);
  desk_tell_invitation(desk);
  uv_timer_init(&hosting->loop, &desk->timer);
  desk->timer.data = desk;
  uv_timer_start(&desk->timer, beat, BEAT_MILLISECONDS, BEAT_MILLISECONDS);
  return EXIT_DONE;
}

// The state is saved before the GPU is waited for, which may never answer.
void desk_stop(struct desk *desk) {
  uv_close((uv_handle_t *)&desk->timer, NULL);
  desk->hosting->hub.source = NULL;
  take_stock(desk);
  show_memory_close(&desk->memory, &desk->hosting->loop);
  live_stop(&desk->live);
  room_service_stop(&desk->room);
  file_watch_free(&desk->watch);
  cJSON_Delete(desk->controls);
}
