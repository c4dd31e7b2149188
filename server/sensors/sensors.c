#include "server/sensors/sensors.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/thread.h"
#include "server/live/director/finger.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define STOP_SECONDS 2.0

static struct sensor_link *take_link(struct sensors *sensors,
                                     const struct sensor_connection *connection) {
  for (int i = 0; i < sensors->count; i++) {
    struct sensor_entry *entry = &sensors->entries[i];
    struct sensor_link *link = entry->link;
    if (link && !memcmp((const char *)&entry->sensor.connection, (const char *)connection,
                        sizeof *connection)) {
      entry->link = NULL;
      return link;
    }
  }
  return NULL;
}

static void end_links(struct sensors *sensors) {
  for (int i = 0; i < sensors->count; i++) {
    if (!sensors->entries[i].link)
      continue;
    sensor_link_stop(sensors->entries[i].link);
    sensors->ending = reserve(sensors->ending, &sensors->ending_capacity, sensors->ending_count + 1,
                              sizeof(void *));
    sensors->ending[sensors->ending_count++] = sensors->entries[i].link;
  }
  free(sensors->entries);
}

static void free_ended(struct sensors *sensors, double until) {
  for (size_t i = sensors->ending_count; i-- > 0;)
    if (sensor_link_free(sensors->ending[i], until - clock_seconds()))
      sensors->ending[i] = sensors->ending[--sensors->ending_count];
}

static double wall_angle(const struct room_layout *layout, int side) {
  const double *left = layout->corners[side],
               *right = layout->corners[(side + 1) % layout->corner_count];
  return atan2(right[1] - left[1], right[0] - left[0]);
}

// Corners that come or go renumber the walls. If as many came as went, a wall is known by the way
// it faces. With the plan as it was, another number is another wall.
static bool is_renumbered(const struct room_layout *before, int from,
                          const struct room_layout *after, int to) {
  if (from < 0 || to < 0 || from == to)
    return false;
  if (before->corner_count != after->corner_count)
    return true;
  bool has_moved = false;
  for (int i = 0; i < after->corner_count; i++)
    for (int axis = 0; axis < 2; axis++)
      has_moved |= before->corners[i][axis] != after->corners[i][axis];
  return has_moved && cos(wall_angle(before, from) - wall_angle(after, to)) > M_SQRT1_2;
}

static void follow_wall(struct sensors *sensors, const struct sensor *sensor,
                        const struct room_layout *layout) {
  for (int i = 0; i < sensors->count; i++) {
    const struct sensor *before = &sensors->entries[i].written;
    int from = sensor_side(before, &sensors->layout), to = sensor_side(sensor, layout);
    if (!strcmp(before->name, sensor->name) && is_renumbered(&sensors->layout, from, layout, to))
      placements_renumber(&sensors->placements, sensor->name, from, to);
  }
}

void sensors_follow_room(struct sensors *sensors, const struct room *room,
                         struct director *director) {
  ASSERT_THREAD(THREAD_LOOP);
  struct sensor_entry *entries = allocate((size_t)room->sensor_count, sizeof *entries);
  for (int i = 0; i < room->sensor_count; i++) {
    memcpy(&entries[i].written, &room->sensors[i], sizeof(struct sensor));
    follow_wall(sensors, &room->sensors[i], &room->layout);
    entries[i].link = take_link(sensors, &room->sensors[i].connection);
  }
  end_links(sensors);
  sensors->entries = entries;
  sensors->count = room->sensor_count;
  memcpy(&sensors->layout, &room->layout, sizeof room->layout);
  sensors_place(sensors);
  for (int i = 0; i < sensors->count; i++)
    if (!entries[i].link)
      entries[i].link = sensor_link_start(&entries[i].sensor, &room->layout, director);
}

void sensors_place(struct sensors *sensors) {
  ASSERT_THREAD(THREAD_LOOP);
  for (int i = 0; i < sensors->count; i++) {
    struct sensor_entry *entry = &sensors->entries[i];
    entry->is_overruled =
        !placements_apply(&sensors->placements, &entry->written, &sensors->layout, &entry->sensor);
    if (entry->link)
      sensor_link_update(entry->link, &entry->sensor, &sensors->layout);
  }
  sensors->version++;
}

void sensors_tend(struct sensors *sensors, const cJSON *scene) {
  ASSERT_THREAD(THREAD_LOOP);
  for (int i = 0; i < sensors->count; i++)
    sensor_link_set_tool(sensors->entries[i].link, finger_tool(scene));
  free_ended(sensors, 0);
}

// A thread that is stuck in a device or a name's look-up ends with the program.
void sensors_stop(struct sensors *sensors) {
  ASSERT_THREAD(THREAD_LOOP);
  end_links(sensors);
  free_ended(sensors, clock_seconds() + STOP_SECONDS);
  free(sensors->ending);
  placements_free(&sensors->placements);
  *sensors = (struct sensors){0};
}

cJSON *sensors_describe(const struct sensors *sensors) {
  cJSON *list = cJSON_CreateArray();
  for (int i = 0; i < sensors->count; i++) {
    const struct sensor *sensor = &sensors->entries[i].sensor;
    struct sensor_status status = sensor_link_status(sensors->entries[i].link);
    cJSON *item = cJSON_CreateObject();
    cJSON_AddStringToObject(item, "name", sensor->name);
    cJSON_AddStringToObject(item, "type", sensor_type_names[sensor->connection.type]);
    cJSON_AddStringToObject(item, "state", sensor_state_names[status.state]);
    cJSON_AddNumberToObject(item, "rate", round(status.rate * 10) / 10);
    cJSON_AddNumberToObject(item, "sees", status.target_count);
    cJSON_AddNumberToObject(item, "faults", (double)status.fault_count);
    cJSON_AddItemToArray(list, item);
  }
  return list;
}
