#include "server/host/power_host.h"

#include "protocol/support/log.h"
#include "protocol/support/thread.h"
#include "server/live/director/rest.h"

#include <stdlib.h>

static const char *const phase_names[] = {"closed", "warming_up", "open"};

// To the minute, such as 2027-03-28T10:00+02:00, or null for 0.
static cJSON *local_time_to_json(time_t moment) {
  struct tm parts;
  char date[32];
  if (!moment || !localtime_r(&moment, &parts) || !strftime(date, sizeof date, "%FT%R", &parts))
    return cJSON_CreateNull();
  struct bytes text = {0};
  long minutes = labs(parts.tm_gmtoff) / 60;
  bytes_print(&text, "%s%c%02ld:%02ld", date, parts.tm_gmtoff < 0 ? '-' : '+', minutes / 60,
              minutes % 60);
  cJSON *json = cJSON_CreateString((char *)text.data);
  bytes_free(&text);
  return json;
}

static void describe_state(const struct power_host *power, cJSON *json) {
  const struct hours_verdict *verdict = &power->state.verdict;
  cJSON_AddStringToObject(json, "phase", phase_names[verdict->phase]);
  cJSON_AddBoolToObject(json, "by_hand", power->state.by_hand);
  json_put(json, "opens", local_time_to_json(verdict->opens));
  json_put(json, "closes", local_time_to_json(power_host_is_closed(power) ? 0 : verdict->until));
}

static cJSON *operators_message(const char *type) {
  cJSON *message = json_message(type);
  cJSON_AddStringToObject(message, "for", "operators");
  return message;
}

static void tell_hours(struct power_host *power) {
  const struct opening_hours *hours = opening_hours(&power->opening);
  cJSON *message = operators_message("hours");
  describe_state(power, message);
  json_put(message, "now", local_time_to_json(power->decided_at));
  json_put(message, "hours", hours_to_json(hours));
  cJSON_AddBoolToObject(message, "edited", opening_is_edited(&power->opening));
  cJSON_AddBoolToObject(message, "in_file", power->opening.written != NULL);
  if (!cJSON_Compare(message, power->told, true))
    feed_notice(power->feed, cJSON_Duplicate(message, true));
  cJSON_Delete(power->told);
  power->told = message;
}

static void tell_projectors(struct power_host *power) {
  cJSON *message = operators_message("power");
  json_put(message, "projectors", projectors_describe(&power->projectors, true));
  feed_notice(power->feed, message);
  bool on = false, shuttered = false;
  for (int i = 0; i < power->projectors.count; i++) {
    on |= wish_is_met(WISH_ON, power->projectors.items[i].status.power);
    shuttered |= power->projectors.items[i].status.shutter == SHUTTER_CLOSED;
  }
  if (power->director)
    director_note_projectors(power->director, on, shuttered);
}

static void log_change(const struct power_host *power) {
  static const char *const words[] = {"closed, and the show rests", "warming up", "open"};
  log_info("the room is %s (%s)", words[power->state.verdict.phase],
           power->state.by_hand             ? "by hand"
           : opening_hours(&power->opening) ? "by its hours"
                                            : "it has no hours");
}

// By what should be now, so that it matters neither when it is called nor how the clock has moved.
static void decide(struct power_host *power) {
  ASSERT_THREAD(THREAD_LOOP);
  tzset(); // the machine may have been given another zone
  enum hours_phase before = power->state.verdict.phase;
  bool was_closed = power_host_is_closed(power);
  power->decided_at = time(NULL);
  power->state = opening_at(&power->opening, power->decided_at);
  bool closed = power_host_is_closed(power);
  if (power->state.verdict.phase != before)
    log_change(power);
  if (power->director)
    director_set_resting(power->director, closed);
  enum wish wish = closed ? WISH_OFF : WISH_ON,
            kept = opening_hours(&power->opening) ? wish : WISH_NONE;
  if (kept != power->projectors.kept)
    projectors_keep(&power->projectors, kept);
  // With no hours they are switched once, and then left to their remote controls.
  if (!kept && closed != was_closed)
    projectors_switch(&power->projectors, NULL, !closed, &(struct error){0});
  if (!kept && !closed && was_closed)
    projectors_move_shutter(&power->projectors, NULL, false, &(struct error){0});
  tell_hours(power);
}

bool power_host_start(struct power_host *power, const struct room *room, const char *state_folder,
                      struct feed *feed, struct error *error) {
  *power = (struct power_host){feed, .state.verdict.phase = HOURS_OPEN};
  if (!opening_load(&power->opening, state_folder, room->hours, error))
    return false;
  power_host_take_room(power, room);
  return true;
}

void power_host_direct(struct power_host *power, struct director *director) {
  power->director = director;
  director_set_resting(director, power_host_is_closed(power));
}

void power_host_stop(struct power_host *power) {
  projectors_stop(&power->projectors);
  opening_free(&power->opening);
  cJSON_Delete(power->told);
}

// The hours change only on the minute, or with the clock.
void power_host_follow(struct power_host *power) {
  if (time(NULL) / 60 != power->decided_at / 60)
    decide(power);
  if (projectors_look(&power->projectors))
    tell_projectors(power);
}

void power_host_take_room(struct power_host *power, const struct room *room) {
  opening_take_written(&power->opening, room->hours, time(NULL));
  projectors_take_room(&power->projectors, room);
  decide(power);
  tell_projectors(power);
}

static bool on_power(struct power_host *power, const struct event *event, struct error *error) {
  return projectors_switch(&power->projectors, event->projector, !event->off, error);
}

static bool on_shutter(struct power_host *power, const struct event *event, struct error *error) {
  return projectors_move_shutter(&power->projectors, event->projector, event->off, error);
}

static bool on_open(struct power_host *power, const struct event *event, struct error *error) {
  (void)error;
  opening_set_by_hand(&power->opening, !event->off, time(NULL));
  decide(power);
  return true;
}

static bool on_hours(struct power_host *power, const struct event *event, struct error *error) {
  bool ok = opening_edit(&power->opening, event->value, time(NULL), error);
  decide(power);
  return ok;
}

bool power_host_apply(struct power_host *power, const struct event *event, struct error *error) {
  static bool (*const handlers[EVENT_TYPE_COUNT])(struct power_host *, const struct event *,
                                                  struct error *) = {POWER_EVENTS(EVENT_HANDLER)};
  assert(event_receiver(event->type) == TO_POWER);
  return handlers[event->type](power, event, error);
}

void power_host_describe(const struct power_host *power, cJSON *state) {
  describe_state(power, json_branch(state, "hours"));
  json_put(state, "projectors", projectors_describe(&power->projectors, false));
}
