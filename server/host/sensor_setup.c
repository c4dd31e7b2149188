#include "server/host/sensor_setup.h"

#include "protocol/support/choices.h"
#include "protocol/support/clock.h"
#include "protocol/support/thread.h"

#include <string.h>

#define STATES_SECONDS 0.5

static struct sensor_entry *find_sensor(const struct sensor_setup *setup, const char *name,
                                        struct error *error) {
  struct choices choices = {.given = name};
  for (int i = 0; i < setup->sensors->count; i++) {
    struct sensor_entry *entry = &setup->sensors->entries[i];
    if (!strcmp(entry->sensor.name, name))
      return entry;
    choices_add(&choices, entry->sensor.name);
  }
  if (setup->sensors->count)
    choices_explain(&choices, "sensor", error);
  else
    error_set(error, ERROR_UNKNOWN_NAME, "the room file has no \"sensors\"");
  return NULL;
}

static bool on_place_sensor(struct sensor_setup *setup, const struct event *event,
                            struct error *error) {
  struct sensors *sensors = setup->sensors;
  const struct sensor_entry *entry = find_sensor(setup, event->sensor, error);
  if (!entry || !placements_change(&sensors->placements, &entry->written, &sensors->layout,
                                   event->value, error))
    return false;
  sensors_place(sensors);
  return true;
}

static bool on_save_sensors(struct sensor_setup *setup, const struct event *event,
                            struct error *error) {
  (void)event;
  setup->sensors->version++;
  return placements_save(&setup->sensors->placements, error);
}

static bool on_revert_sensors(struct sensor_setup *setup, const struct event *event,
                              struct error *error) {
  (void)event, (void)error;
  placements_revert(&setup->sensors->placements);
  sensors_place(setup->sensors);
  return true;
}

static bool on_relearn(struct sensor_setup *setup, const struct event *event, struct error *error) {
  const struct sensor_entry *only = event->sensor ? find_sensor(setup, event->sensor, error) : NULL;
  if (event->sensor && !only)
    return false;
  if (only && !sensor_is_lidar(&only->sensor))
    return REFUSE(error, ERROR_UNSUPPORTED, "%s is no lidar, and so learns nothing", event->sensor);
  for (int i = 0; i < setup->sensors->count; i++)
    if (!only || only == &setup->sensors->entries[i])
      sensor_link_relearn(setup->sensors->entries[i].link);
  return true;
}

static void end_mark(struct sensor_setup *setup) {
  setup->mark_sender = 0;
  feed_notice(&setup->hub->feed, json_message("mark"));
}

static bool on_mark(struct sensor_setup *setup, const struct event *event, struct error *error) {
  if (!event->value || cJSON_IsNull(event->value)) {
    end_mark(setup);
    return true;
  }
  if (!event->sensor)
    return REFUSE(error, ERROR_MISSING_FIELD, "a mark with a \"spot\" needs a \"sensor\"");
  const struct sensor_entry *entry = find_sensor(setup, event->sensor, error);
  if (!entry)
    return false;
  const struct sensor_surface *surface = &entry->sensor.surface;
  double spot[2];
  bool fits = json_to_numbers(event->value, spot, 2);
  for (int axis = 0; fits && axis < 2; axis++)
    fits =
        spot[axis] >= surface->low[axis] && spot[axis] <= surface->low[axis] + surface->size[axis];
  if (!fits)
    return REFUSE(error, ERROR_BAD_VALUE, "spot: expected two numbers of metres on the %s, got %s",
                  surface->is_wall ? "wall" : "floor", json_excerpt(event->value).text);
  struct room_place place = sensor_room_place(surface, &setup->sensors->layout, spot);
  cJSON *message = json_message("mark");
  json_put(message, "point", cJSON_CreateDoubleArray(place.point, 3));
  json_put(message, "on_wall", cJSON_CreateBool(surface->is_wall));
  feed_notice(&setup->hub->feed, message);
  setup->mark_sender = event->sender;
  return true;
}

bool sensor_setup_apply(struct sensor_setup *setup, const struct event *event,
                        struct error *error) {
  static bool (*const handlers[EVENT_TYPE_COUNT])(struct sensor_setup *, const struct event *,
                                                  struct error *) = {SENSOR_EVENTS(EVENT_HANDLER)};
  ASSERT_THREAD(THREAD_LOOP);
  assert(event_receiver(event->type) == TO_SENSORS);
  return handlers[event->type](setup, event, error);
}

void sensor_setup_leave(struct sensor_setup *setup, uint32_t sender) {
  if (sender == setup->mark_sender)
    end_mark(setup);
}

static void tell_states(struct sensor_setup *setup) {
  cJSON *message = json_message("sensors");
  cJSON_AddStringToObject(message, "for", "operators");
  cJSON *list = cJSON_AddArrayToObject(message, "sensors");
  for (int i = 0; i < setup->sensors->count; i++) {
    const struct sensor_entry *entry = &setup->sensors->entries[i];
    struct sensor_status status = sensor_link_status(entry->link);
    cJSON *item = cJSON_CreateObject();
    cJSON_AddStringToObject(item, "name", entry->sensor.name);
    cJSON_AddStringToObject(item, "state", sensor_state_names[status.state]);
    cJSON_AddStringToObject(item, "fault", status.fault);
    cJSON_AddItemToArray(list, item);
  }
  if (!cJSON_Compare(message, setup->states, true))
    feed_notice(&setup->hub->feed, cJSON_Duplicate(message, true));
  cJSON_Delete(setup->states);
  setup->states = message;
}

void sensor_setup_tend(struct sensor_setup *setup) {
  ASSERT_THREAD(THREAD_LOOP);
  if (!setup->states && setup->sensors->count && !json_get(setup->hub->notices, "mark"))
    end_mark(setup); // an edge may still hold one from before a crash
  if ((setup->states || setup->sensors->count) && clock_seconds() >= setup->states_due) {
    setup->states_due = clock_seconds() + STATES_SECONDS;
    tell_states(setup);
  }
  sensor_setup_send_views(setup);
}

void sensor_setup_free(struct sensor_setup *setup) {
  cJSON_Delete(setup->states);
}
