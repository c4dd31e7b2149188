#include "server/host/metrics.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "server/power/pjlink_status.h"
#include "server/sensors/status.h"

#include <malloc.h>
#include <string.h>

static void begin(struct bytes *out, const char *name, const char *type, const char *help) {
  bytes_print(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void single(struct bytes *out, const char *name, const char *help, double value) {
  begin(out, name, strstr(name, "_total") ? "counter" : "gauge", help);
  bytes_print(out, "%s %.15g\n", name, value);
}

static void labelled(struct bytes *out, const char *name, const char *label, const char *text,
                     double value) {
  bytes_print(out, "%s{%s=\"", name, label);
  for (; *text; text++)
    bytes_print(out, "%s%c", *text == '"' || *text == '\\' ? "\\" : "",
                (unsigned char)*text < 0x20 ? '?' : *text);
  bytes_print(out, "\"} %.15g\n", value);
}

static void write_stream(const struct hub *hub, const struct web_server *web, struct bytes *out) {
  static const char *const stages[STAGE_COUNT] = {"step",    "quantise", "read_back", "decode",
                                                  "predict", "compress", "send",      "video"};
  const struct hub_totals *totals = &hub->totals;
  single(out, "fieldcast_ticks_total", "Frames made, at the full rate.", (double)totals->snapshots);
  begin(out, "fieldcast_stage_seconds_total", "counter", "Time spent on those frames, by stage.");
  for (int stage = 0; stage < STAGE_COUNT; stage++)
    labelled(out, "fieldcast_stage_seconds_total", "stage", stages[stage],
             stage == STAGE_SEND ? web->send_seconds : totals->stage_seconds[stage]);
  single(out, "fieldcast_speed_ratio", "Simulated time over real time.",
         json_number(json_get(hub->notices, "status"), "speed", 1));
  single(out, "fieldcast_frame_age_seconds", "Time since the last frame was made.",
         hub->latest ? clock_seconds() - hub->latest_arrived : 1e9);
  single(out, "fieldcast_encoded_bytes_total", "Bytes of frames encoded.",
         (double)totals->encoded_bytes);
  single(out, "fieldcast_sent_bytes_total", "Bytes written to WebSockets.",
         (double)web->sent_bytes);
  single(out, "fieldcast_sent_frames_total", "Frames given to clients.",
         (double)totals->frames_sent);
  single(out, "fieldcast_skipped_frames_total", "Frames that a client had no room for.",
         (double)totals->frames_skipped);
  single(out, "fieldcast_dropped_frames_total", "Frames that the encoder had no time for.",
         (double)hub->feed.dropped);
  single(out, "fieldcast_events_total", "Events accepted.", (double)totals->events);
  single(out, "fieldcast_refused_events_total", "Events refused.", (double)totals->events_refused);
  begin(out, "fieldcast_scene_info", "gauge", "The running scene.");
  if (hub->current)
    labelled(out, "fieldcast_scene_info", "scene", json_text(hub->current->message, "name", ""), 1);
}

// No label comes from a client, so that none can add series.
static void write_clients(const struct hub *hub, const struct web_server *web, struct bytes *out) {
  double roles[ROLE_OPERATOR + 1] = {0}, chains[RATE_LEVEL_COUNT] = {0}, projectors = 0,
                               trusted = 0, failing = 0, clock_error = 0;
  for (const struct client *client = hub->clients; client; client = client->next) {
    roles[client->greeted ? client->role : ROLE_NONE]++;
    chains[client->flow.rate_level] += client->watched[0] != 0;
    if (client_is_projector(client)) {
      projectors++;
      trusted += client->trusted;
      failing += client->fault[0] != 0;
      clock_error = fmax(clock_error, client->clock_error);
    }
  }
  begin(out, "fieldcast_clients", "gauge", "Connected clients, by role.");
  for (enum role role = ROLE_VIEWER; role <= ROLE_OPERATOR; role++)
    labelled(out, "fieldcast_clients", "role", role_name(role), roles[role]);
  begin(out, "fieldcast_watching_clients", "gauge",
        "Clients that take frames, by chain; 0 is the full rate.");
  for (int chain = 0; chain < RATE_LEVEL_COUNT; chain++)
    labelled(out, "fieldcast_watching_clients", "chain", (char[]){(char)('0' + chain), 0},
             chains[chain]);
  single(out, "fieldcast_refused_clients_total", "Clients turned away at a limit.",
         (double)(hub->totals.clients_refused + web->refused_connections));
  single(out, "fieldcast_projectors", "Connected projectors.", projectors);
  single(out, "fieldcast_trusted_projectors", "Those of them that are trusted.", trusted);
  single(out, "fieldcast_failing_projectors", "Those of them that cannot draw.", failing);
  single(out, "fieldcast_clock_error_seconds", "The largest clock error that a projector reports.",
         clock_error);
  single(out, "fieldcast_loop_load_ratio", "How busy the thread that serves clients is.",
         hub->load);
}

static void write_sensor_figure(const cJSON *sensors, const char *key, const char *name,
                                const char *help, struct bytes *out) {
  begin(out, name, strstr(name, "_total") ? "counter" : "gauge", help);
  for (const cJSON *one = sensors->child; one; one = one->next)
    labelled(out, name, "sensor", json_text(one, "name", ""), json_number(one, key, 0));
}

static void write_people(const struct hub *hub, struct bytes *out) {
  cJSON *state = hub->source ? hub->source->state(hub->source) : NULL;
  cJSON *people = json_get(state, "people"), *sensors = json_get(state, "sensors");
  if (people)
    single(out, "fieldcast_people", "People in the room.", cJSON_GetArraySize(people));
  if (sensors && sensors->child) {
    int failing = 0;
    for (cJSON *one = sensors->child; one; one = one->next) {
      int number = SENSOR_STATE_COUNT - 1;
      while (number && strcmp(sensor_state_names[number], json_text(one, "state", "")) != 0)
        number--;
      failing += number >= SENSOR_UNPLUGGED;
      cJSON_AddNumberToObject(one, "number", number);
    }
    single(out, "fieldcast_failing_sensors", "Sensors that have a fault.", failing);
    write_sensor_figure(sensors, "number", "fieldcast_sensor_state",
                        "0 starting, 1 learning, 2 working, 3 unplugged, 4 silent, 5 garbled.",
                        out);
    write_sensor_figure(sensors, "rate", "fieldcast_sensor_rate_hertz",
                        "Scans, packets or pictures in a second.", out);
    write_sensor_figure(sensors, "sees", "fieldcast_sensor_targets",
                        "People or hands that a sensor sees.", out);
    write_sensor_figure(sensors, "faults", "fieldcast_sensor_faults_total",
                        "Times that a sensor has failed.", out);
  }
  cJSON_Delete(state);
}

// Negative if it has not said.
static double drawing_rate(const struct client *client) {
  return client->drawing.level ? client->drawing.rate : -1;
}

static double drawing_level(const struct client *client) {
  return client->drawing.level ? client->drawing.level : -1;
}

// The least among all projectors, and a series for the name of each trusted one. Of two that share
// a name, the first is given.
static void write_drawing(const struct hub *hub, const char *name, const char *least_name,
                          const char *help, double (*figure)(const struct client *),
                          struct bytes *out) {
  double least = INFINITY;
  begin(out, name, "gauge", help);
  for (const struct client *client = hub->clients; client; client = client->next) {
    if (!client_is_projector(client) || figure(client) < 0)
      continue;
    least = fmin(least, figure(client));
    if (!client->trusted)
      continue;
    const struct client *first = hub->clients;
    while (!first->trusted || figure(first) < 0 || strcmp(first->name, client->name) != 0)
      first = first->next;
    if (first == client)
      labelled(out, name, "projector", client->name, figure(client));
  }
  if (isfinite(least))
    single(out, least_name, "The least of that among all projectors.", least);
}

// Each gives NAN for what is not known.
static double place_among(const cJSON *projector, const char *key, const char *const *words,
                          int count) {
  for (int i = 0; i < count; i++)
    if (!strcmp(json_text(projector, key, ""), words[i]))
      return i;
  return NAN;
}

static double answers(const cJSON *projector) {
  return !strcmp(json_text(projector, "link", ""), "ok");
}

static double power_number(const cJSON *projector) {
  return place_among(projector, "power", pjlink_power_names + POWER_OFF, POWER_WARMING);
}

static double shutter_closed(const cJSON *projector) {
  return place_among(projector, "shutter", (const char *[]){"open", "closed"}, 2);
}

static double most_lamp_hours(const cJSON *projector) {
  double most = NAN;
  const cJSON *hours, *lamps = json_get(projector, "lamp_hours");
  cJSON_ArrayForEach(hours, lamps) most = fmax(most, hours->valuedouble);
  return most;
}

static double error_count(const cJSON *projector) {
  return cJSON_GetArraySize(json_get(projector, "errors"));
}

static double warning_count(const cJSON *projector) {
  return cJSON_GetArraySize(json_get(projector, "warnings"));
}

// From the operators' messages, which an edge has too.
static void write_power(const struct hub *hub, struct bytes *out) {
  static const struct {
    const char *name, *help;
    double (*figure)(const cJSON *projector);
  } rows[] = {
      {"fieldcast_projector_answers", "Whether a projector answers over PJLink.", answers},
      {"fieldcast_projector_power", "0 off, 1 on, 2 cooling, 3 warming.", power_number},
      {"fieldcast_projector_shutter_closed", "Whether its shutter is closed.", shutter_closed},
      {"fieldcast_projector_lamp_hours", "Hours of its most used lamp.", most_lamp_hours},
      {"fieldcast_projector_errors", "Its parts that report an error.", error_count},
      {"fieldcast_projector_warnings", "Its parts that report a warning.", warning_count},
  };
  single(out, "fieldcast_resting", "Whether the room is closed, and the show rests.",
         cJSON_IsTrue(json_get(json_get(hub->notices, "status"), "resting")));
  const cJSON *list = json_get(json_get(hub->notices, "power"), "projectors");
  for (size_t i = 0; list && list->child && i < COUNT_OF(rows); i++) {
    begin(out, rows[i].name, "gauge", rows[i].help);
    for (const cJSON *one = list->child; one; one = one->next)
      if (!isnan(rows[i].figure(one)))
        labelled(out, rows[i].name, "projector", json_text(one, "name", ""), rows[i].figure(one));
  }
}

static double cpu_seconds(clockid_t clock) {
  struct timespec used;
  clock_gettime(clock, &used);
  return (double)used.tv_sec + (double)used.tv_nsec * 1e-9;
}

void metrics_write(const struct hub *hub, const struct web_server *web, struct bytes *out) {
  write_stream(hub, web, out);
  write_clients(hub, web, out);
  write_people(hub, out);
  write_drawing(hub, "fieldcast_projector_rate_hertz", "fieldcast_least_projector_rate_hertz",
                "Pictures that a trusted projector draws in a second.", drawing_rate, out);
  write_drawing(hub, "fieldcast_projector_level", "fieldcast_least_projector_level",
                "The level that a trusted projector draws at.", drawing_level, out);
  write_power(hub, out);
  size_t resident = 0;
  uv_resident_set_memory(&resident);
  single(out, "fieldcast_loop_cpu_seconds_total",
         "Processor time of the thread that serves clients.", cpu_seconds(CLOCK_THREAD_CPUTIME_ID));
  single(out, "process_cpu_seconds_total", "Processor time of all threads.",
         cpu_seconds(CLOCK_PROCESS_CPUTIME_ID));
  single(out, "process_resident_memory_bytes", "Resident memory.", (double)resident);
#ifdef __GLIBC__
  struct mallinfo2 heap = mallinfo2();
  single(out, "fieldcast_heap_bytes", "Memory in use, without what is kept for reuse.",
         fmax((double)(heap.uordblks + heap.hblkhd) - (double)shared_spare_bytes(), 0));
#endif
}
