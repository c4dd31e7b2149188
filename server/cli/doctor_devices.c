// The doctor's checks of sensors and projectors. Those that a running server has are left to it,
// and its word is taken.
#include "server/cli/doctor.h"
#include "server/power/pjlink_connection.h"
#include "server/sensors/link.h"

#include <string.h>

// Longer than any driver waits before it calls its sensor silent.
#define PROBE_SECONDS 7.0

// The running server's entry for a device. `name` is NULL if the room does not have the device.
static const cJSON *find_running(const struct doctor *doctor, const char *key, const char *name,
                                 int index) {
  const cJSON *list = json_get(doctor->running, key);
  if (!name)
    return cJSON_GetArrayItem(list, index);
  for (const cJSON *one = list ? list->child : NULL; one; one = one->next)
    if (!strcmp(json_text(one, "name", ""), name))
      return one;
  return NULL;
}

// A TUIO tracker may send nothing while nobody is there.
static void judge_sensor(const char *type, enum sensor_state state, const char *fault) {
  static const char *const advice[SENSOR_STATE_COUNT] = {
      [SENSOR_UNPLUGGED] = "Check its power and its cable, and its place in the room file.",
      [SENSOR_SILENT] = "Check that it is switched on, and sends to this computer.",
      [SENSOR_GARBLED] = "Check that its \"type\" in the room file is right."};
  bool may_rest = state == SENSOR_SILENT && !strcmp(type, sensor_type_names[SENSOR_TUIO]);
  if (state < SENSOR_UNPLUGGED)
    doctor_find(FINDING_OK, NULL, "This %s sensor %s", type,
                state == SENSOR_STARTING ? "is starting" : "works");
  else if (may_rest)
    doctor_find(
        FINDING_WARNING,
        "Some trackers send only when somebody is there. Stand in its view, and run this again.",
        "%s", fault);
  else // a driver's own message may go on to say what to do
    doctor_find(FINDING_ERROR, strstr(fault, ". ") ? "Do that, and run this again." : advice[state],
                "%s", fault);
}

static void judge_running_sensor(const cJSON *json) {
  enum sensor_state state = SENSOR_STARTING;
  while (state < SENSOR_GARBLED &&
         strcmp(sensor_state_names[state], json_text(json, "state", "")) != 0)
    state++;
  struct bytes fault = {0};
  bytes_print(&fault, "The running Fieldcast finds it %s, and its log says more",
              sensor_state_names[state]);
  judge_sensor(json_text(json, "type", ""), state, (char *)fault.data);
  bytes_free(&fault);
}

void doctor_check_sensor(const struct doctor *doctor, int index) {
  const struct room *room = doctor->room;
  const struct sensor *sensor = index < room->sensor_count ? &room->sensors[index] : NULL;
  const cJSON *told =
      find_running(doctor, "sensors", sensor ? sensor->name : NULL, index - room->sensor_count);
  bool may_be_in_use =
      doctor->running &&
      (!doctor->running->child || cJSON_GetArraySize(json_get(doctor->running, "sensors")));
  if (told) {
    judge_running_sensor(told);
  } else if (may_be_in_use) {
    doctor_find(FINDING_WARNING, "Stop that Fieldcast, and run this again.",
                "It was not tried, since the running Fieldcast may be using it");
  } else if (sensor) {
    struct sensor_status status = sensor_probe(sensor, &room->layout, PROBE_SECONDS);
    judge_sensor(sensor_type_names[sensor->connection.type], status.state, status.fault);
  }
}

static void judge_parts(const cJSON *parts, enum severity severity) {
  for (const cJSON *part = parts ? parts->child : NULL; part; part = part->next)
    doctor_find(severity, "Look at the projector's own menu and lights, and see its manual.",
                "It reports %s: %s", severity == FINDING_ERROR ? "an error" : "a warning",
                cJSON_IsString(part) ? part->valuestring : "");
}

// `json` is as in /api/state.
static void judge_projector(const cJSON *json, const char *address) {
  enum pjlink_link link = LINK_WRONG_PASSWORD;
  while (link > LINK_CONNECTING &&
         strcmp(pjlink_link_words[link].name, json_text(json, "link", "")) != 0)
    link--;
  const struct pjlink_link_words *words = &pjlink_link_words[link];
  if (link != LINK_OK) {
    doctor_find(link ? FINDING_ERROR : FINDING_WARNING,
                link ? words->advice : "Run this again in a moment.", "%s (%s)", words->problem,
                address);
    return;
  }
  struct bytes lamps = {0};
  const cJSON *hours = cJSON_GetArrayItem(json_get(json, "lamp_hours"), 0);
  for (; hours; hours = hours->next)
    bytes_print(&lamps, "%s%d", lamps.size ? ", " : ". Lamp hours: ", hours->valueint);
  doctor_find(FINDING_OK, NULL, "It answers, and its power is %s%s", json_text(json, "power", ""),
              lamps.size ? (char *)lamps.data : "");
  bytes_free(&lamps);
  if (!strcmp(json_text(json, "shutter", ""), "closed"))
    doctor_find(FINDING_WARNING, "Open it on the operator's page, under Power.",
                "Its shutter is closed");
  judge_parts(json_get(json, "errors"), FINDING_ERROR);
  judge_parts(json_get(json, "warnings"), FINDING_WARNING);
}

// Projectors may serve one controller at a time, so one that gives several pictures is asked once.
static const struct projector *first_at(const struct room *room,
                                        const struct pjlink_address *address) {
  const struct projector *first = room->projectors;
  while (first->pjlink.port != address->port || strcmp(first->pjlink.host, address->host) != 0)
    first++;
  return first;
}

void doctor_check_projector(const struct doctor *doctor, int index) {
  const struct room *room = doctor->room;
  const struct projector *projector =
      index < room->projector_count ? &room->projectors[index] : NULL;
  const cJSON *told = find_running(doctor, "projectors", projector ? projector->name : NULL,
                                   index - room->projector_count);
  if (told || !projector) {
    judge_projector(told, "says the running Fieldcast");
    return;
  }
  const struct projector *first = first_at(room, &projector->pjlink);
  if (first != projector) {
    doctor_find(FINDING_OK, NULL, "It is the same device as %s", first->name);
    return;
  }
  struct pjlink_connection connection = {&projector->pjlink, pjlink_password()};
  struct pjlink_status status = {0};
  if (pjlink_read_power(&connection, &status))
    pjlink_read_details(&connection, &status);
  pjlink_close(&connection);
  cJSON *json = cJSON_CreateObject();
  pjlink_status_describe(&status, json);
  judge_projector(json, pjlink_address_text(&projector->pjlink).text);
  cJSON_Delete(json);
}
