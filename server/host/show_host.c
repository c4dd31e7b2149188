#include "server/host/show_host.h"

#include "protocol/support/log.h"
#include "protocol/support/thread.h"
#include "server/show/room/stored_room.h"

#include <stdlib.h>

enum { BEAT_MILLISECONDS = 50, BEATS_A_SAVE = 4, BEATS_A_LOOK = 4, BEATS_A_RETRY = 100 };

// Brings the saved state, the status and the operators' controls up to date.
static void publish_settings(struct show_host *show_host) {
  struct director *director = show_host->live.director;
  uint64_t version = director_settings_version(director);
  if (version == show_host->settings_version)
    return;
  show_host->settings_version = version;
  cJSON *settings = director_settings(director, false), *controls = director_controls(director);
  saved_state_note(&show_host->saved, settings);
  show_host->unsaved = true;
  status_set(&show_host->live.status, "locked",
             cJSON_Duplicate(json_get(settings, "locked"), false));
  status_set(&show_host->live.status, "blackout",
             cJSON_Duplicate(json_get(settings, "blackout"), false));
  status_set(&show_host->live.status, "resting",
             cJSON_CreateBool(power_host_is_closed(&show_host->power)));
  cJSON_Delete(settings);
  cJSON_AddBoolToObject(controls, "embedded", !show_host->host->options->operand);
  if (!cJSON_Compare(controls, show_host->controls, true))
    feed_notice(&show_host->host->hub.feed, cJSON_Duplicate(controls, true));
  cJSON_Delete(show_host->controls);
  show_host->controls = controls;
}

static void beat(uv_timer_t *timer) {
  struct show_host *show_host = timer->data;
  publish_settings(show_host);
  show_host_follow_files(show_host, ++show_host->beats % BEATS_A_LOOK == 0);
  sketch_host_follow(show_host->sketches);
  const struct manifest *scene = show_host->host->hub.current;
  sensors_tend(&show_host->sensors, scene ? scene->message : NULL);
  sensor_setup_tend(&show_host->sensor_setup);
  people_news_tell(&show_host->people_news, &show_host->host->hub, show_host->live.director);
  power_host_follow(&show_host->power);
  bool due = show_host->saved.failing ? show_host->beats % BEATS_A_RETRY == 0
                                      : show_host->unsaved && show_host->beats % BEATS_A_SAVE == 0;
  if (due && !show_host->saved.busy) {
    show_host->unsaved = false;
    saved_state_save(&show_host->saved, timer->loop);
  }
}

static bool on_revert(struct show_host *show_host, const struct event *event, struct error *error) {
  (void)event;
  char scene[NAME_CAPACITY];
  director_forget_changes(show_host->live.director, scene);
  saved_state_forget_changes(&show_host->saved, scene);
  struct scene_spec spec;
  director_copy_wanted(show_host->live.director, &spec);
  shader_guard_forgive(&show_host->guard, &spec);
  scene_spec_free(&spec);
  return show_host_reload(show_host, error);
}

static bool on_invite(struct show_host *show_host, const struct event *event, struct error *error) {
  return show_host_invite(show_host, event->base, event->projector, error);
}

static bool on_edit_room(struct show_host *show_host, const struct event *event,
                         struct error *error) {
  return show_host_edit_room(show_host, event->value, error);
}

static bool on_place_number(struct show_host *show_host, const struct event *event,
                            struct error *error) {
  return show_host_place(show_host, event->number.value, event->projector ? event->projector : "",
                         error);
}

static bool on_new_guest_token(struct show_host *show_host, const struct event *event,
                               struct error *error) {
  (void)event;
  return show_host_replace_guest_token(show_host, error);
}

static bool apply(struct source *source, const struct event *event, struct error *error) {
  static bool (*const handlers[EVENT_TYPE_COUNT])(struct show_host *, const struct event *,
                                                  struct error *) = {HOST_EVENTS(EVENT_HANDLER)};
  ASSERT_THREAD(THREAD_LOOP);
  struct show_host *show_host = (struct show_host *)source;
  switch (event_receiver(event->type)) {
  case TO_SIMULATIONS:
  case TO_DIRECTOR:
    return live_apply(&show_host->live, event, error);
  case TO_HOST:
    return handlers[event->type](show_host, event, error);
  case TO_CALIBRATION:
    return calibration_apply(&show_host->calibration, event, error);
  case TO_POWER:
    return power_host_apply(&show_host->power, event, error);
  case TO_SENSORS:
    return sensor_setup_apply(&show_host->sensor_setup, event, error);
  case TO_REPLAY:
  case TO_CONNECTION:
    break;
  }
  return REFUSE(error, ERROR_UNKNOWN_EVENT, "a live show does not take %s",
                event_name(event->type));
}

static void leave(struct source *source, uint32_t sender) {
  struct show_host *show_host = (struct show_host *)source;
  director_leave(show_host->live.director, sender);
  calibration_leave(&show_host->calibration, sender);
  sensor_setup_leave(&show_host->sensor_setup, sender);
}

static cJSON *state(struct source *source) {
  struct show_host *show_host = (struct show_host *)source;
  cJSON *json = director_state(show_host->live.director);
  json_put(json, "sensors", sensors_describe(&show_host->sensors));
  power_host_describe(&show_host->power, json);
  return json;
}

static enum exit_status start_show(struct show_host *show_host, bool with_saved_state,
                                   struct error *error) {
  struct host *host = show_host->host;
  const struct options *options = host->options;
  struct show show;
  enum exit_status status = show_host_load_show(show_host, with_saved_state, &show, error);
  if (status != EXIT_DONE)
    return status;
  show_host_take_up(show_host, &show);
  if (!calibration_start(&show_host->calibration, &show.room, &host->hub, host->state_folder,
                         error)) {
    show_free(&show);
    return EXIT_FAILED;
  }
  if (!power_host_start(&show_host->power, &show.room, host->state_folder, &host->hub.feed,
                        error)) {
    calibration_stop(&show_host->calibration);
    show_free(&show);
    return EXIT_FAILED;
  }
  shader_check_skip(&show_host->check, &show);
  shader_guard_review(&show_host->guard, &show);
  struct room room = show.room; // the director keeps it until the next reload
  struct director *director = director_create(&show, (double)options->rate);
  director_run_unattended(director, show_host->saved.own);
  power_host_direct(&show_host->power, director);
  struct scene_setup setup = {show_host->device,
                              options->seed,
                              (double)options->rate,
                              .state_folder = host->state_folder,
                              .guard = &show_host->guard.hooks,
                              .served = true};
  if (live_start(&show_host->live, director, setup, level_rules_for(show_host->device->software),
                 &host->hub.feed, error)) {
    placements_load(&show_host->sensors.placements, host->state_folder);
    show_host->sensor_setup = (struct sensor_setup){&host->hub, &show_host->sensors};
    sensors_follow_room(&show_host->sensors, &room, director);
    return EXIT_DONE;
  }
  power_host_stop(&show_host->power);
  calibration_stop(&show_host->calibration);
  return EXIT_FAILED;
}

// A shader that loses the context at once is set aside by the third try.
static enum exit_status start_despite_shaders(struct show_host *show_host, bool with_saved_state,
                                              struct error *error) {
  for (;;) {
    uint64_t blamed = show_host->guard.blame_count;
    enum exit_status status = start_show(show_host, with_saved_state, error);
    if (status != EXIT_FAILED || show_host->guard.blame_count == blamed)
      return status;
  }
}

static void blame_hang(void *context) {
  struct show_host *show_host = context;
  struct scene_spec running;
  director_copy_running(show_host->live.director, &running);
  shader_guard_blame_hang(&show_host->guard, &running);
  scene_spec_free(&running);
}

// A folder that was named belongs to whatever show is run with it; the default one serves many.
static bool open_saved_state(struct show_host *show_host, struct error *error) {
  const struct options *options = show_host->host->options;
  bool named = options->state || getenv("STATE_DIRECTORY");
  char *path = options->operand && !named ? realpath(options->operand, NULL) : NULL;
  bool ok = saved_state_open(&show_host->saved, show_host->host->state_folder,
                             path               ? path
                             : options->operand ? "show"
                                                : "embedded",
                             error);
  free(path);
  return ok;
}

enum exit_status show_host_start(struct show_host *show_host, struct host *host,
                                 const struct gpu_device *device, struct error *error) {
  *show_host =
      (struct show_host){{apply, leave, state}, host, device, .settings_version = UINT64_MAX};
  if (!path_format(show_host->stored_room, error, "%s/" STORED_ROOM_NAME, host->state_folder) ||
      !open_saved_state(show_host, error))
    return EXIT_FAILED;
  struct error room_problem;
  bool room_is_sound = show_host_open_stored_room(show_host, &room_problem);
  if (!shader_guard_start(&show_host->guard, host->state_folder, host->options->watchdog, error)) {
    saved_state_close(&show_host->saved, &host->loop);
    return EXIT_FAILED;
  }
  show_host->check = (struct shader_check){device, &show_host->guard.hooks};
  enum exit_status status = start_despite_shaders(show_host, true, error);
  // With nobody there, the show as written is better than none.
  if (status == EXIT_FAILED && json_get(show_host->saved.own, "scene")) {
    struct error first = *error;
    status = start_despite_shaders(show_host, false, error);
    if (status == EXIT_DONE)
      log_warning("%s. The show starts without its stored scene and changes", first.message);
  }
  if (status != EXIT_DONE) {
    saved_state_close(&show_host->saved, &host->loop);
    file_watch_free(&show_host->watch);
    shader_check_free(&show_host->check);
    shader_guard_stop(&show_host->guard);
    return status;
  }
  host->watchdog.before_restart = blame_hang;
  host->watchdog.context = show_host;
  host->site.calibration = &show_host->calibration;
  publish_settings(show_host);
  show_host_tell_invitation(show_host);
  show_host_tell_set_up(show_host);
  if (!room_is_sound)
    status_report(&show_host->live.status, room_problem.message);
  show_host->sketches = sketch_host_start(&host->hub, show_host->live.director, host->state_folder);
  uv_timer_init(&host->loop, &show_host->timer);
  show_host->timer.data = show_host;
  uv_timer_start(&show_host->timer, beat, BEAT_MILLISECONDS, BEAT_MILLISECONDS);
  return EXIT_DONE;
}

// The state is saved before the GPU is waited for, which may never answer.
void show_host_stop(struct show_host *show_host) {
  uv_close((uv_handle_t *)&show_host->timer, NULL);
  show_host->host->hub.source = NULL;
  show_host->host->site.calibration = NULL;
  publish_settings(show_host);
  saved_state_close(&show_host->saved, &show_host->host->loop);
  shader_guard_never_restart(&show_host->guard);
  sketch_host_stop(show_host->sketches);
  sensors_stop(&show_host->sensors);
  sensor_setup_free(&show_host->sensor_setup);
  people_news_free(&show_host->people_news);
  power_host_stop(&show_host->power);
  live_stop(&show_host->live);
  shader_check_free(&show_host->check);
  shader_guard_stop(&show_host->guard);
  calibration_stop(&show_host->calibration);
  file_watch_free(&show_host->watch);
  cJSON_Delete(show_host->controls);
}
