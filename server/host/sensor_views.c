// What the sensors see, for the set-up page. It goes straight to the operator who asked, and never
// through the feed, so no relay, recording or later client can have it. A page asks again once it
// has its answer, so a slow link gets fewer views and no queue.
#include "server/host/sensor_setup.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "server/show/room/sensor_reader.h"

#include <assert.h>
#include <openssl/evp.h>
#include <stdlib.h>
#include <string.h>

#define LEAST_INTERVAL 0.09
enum { POINT_BUDGET = 6000, VIEWS_A_PICTURE = 2 }; // points of each kind, of all sensors together

static void put_base64(cJSON *json, const char *key, const void *data, size_t size) {
  unsigned char *text = allocate(4 * (size / 3 + 1) + 1, 1);
  EVP_EncodeBlock(text, data, (int)size);
  json_put(json, key, cJSON_CreateString((char *)text));
  free(text);
}

static cJSON *describe_plan(const struct sensors *sensors) {
  cJSON *message = json_message("sensor_plan");
  json_put(message, "unsaved", cJSON_CreateBool(!placements_are_saved(&sensors->placements)));
  cJSON *list = cJSON_AddArrayToObject(message, "sensors");
  for (int i = 0; i < sensors->count; i++) {
    const struct sensor_entry *entry = &sensors->entries[i];
    const struct sensor *sensor = &entry->sensor;
    cJSON *item = cJSON_CreateObject(), *surface = json_branch(item, "surface");
    cJSON_AddStringToObject(item, "name", sensor->name);
    cJSON_AddStringToObject(item, "type", sensor_type_names[sensor->connection.type]);
    json_put(surface, "side", cJSON_CreateNumber(sensor_side(sensor, &sensors->layout)));
    json_put(surface, "low", cJSON_CreateDoubleArray(sensor->surface.low, 2));
    json_put(surface, "size", cJSON_CreateDoubleArray(sensor->surface.size, 2));
    sensor_placement_describe(sensor, json_branch(item, "placement"));
    sensor_placement_describe(&entry->written, json_branch(item, "written"));
    json_put(item, "overruled", cJSON_CreateBool(entry->is_overruled));
    cJSON_AddItemToArray(list, item);
  }
  return message;
}

static void put_points(cJSON *json, const char *key, const struct sensor_view *view, bool is_new,
                       int most) {
  float kept[SENSOR_POINT_LIMIT][2];
  int all = 0, count = 0;
  for (int i = 0; i < view->point_count; i++)
    all += view->points[i].is_new == is_new;
  for (int i = 0, seen = 0, stride = all / (most + 1) + 1; i < view->point_count; i++)
    if (view->points[i].is_new == is_new && seen++ % stride == 0)
      memcpy(kept[count++], view->points[i].own, sizeof *kept);
  put_base64(json, key, kept, (size_t)count * sizeof *kept);
}

static struct packet *pack_view(const struct sensors *sensors) {
  struct sensor_view *view = allocate(1, sizeof *view);
  cJSON *message = json_message("sensor_view"), *all = cJSON_AddArrayToObject(message, "sensors");
  for (int i = 0; i < sensors->count; i++) {
    sensor_link_look(sensors->entries[i].link, view);
    cJSON *item = cJSON_CreateObject();
    cJSON_AddStringToObject(item, "name", view->sensor.name);
    cJSON_AddNumberToObject(item, "rate", round(view->status.rate));
    put_points(item, "background", view, false, POINT_BUDGET / sensors->count);
    put_points(item, "foreground", view, true, POINT_BUDGET / sensors->count);
    float places[SENSOR_TARGET_LIMIT][2];
    for (int k = 0; k < 2 * view->status.target_count; k++)
      places[k / 2][k % 2] = (float)view->targets[k / 2].place[k % 2];
    put_base64(item, "targets", places, (size_t)view->status.target_count * sizeof *places);
    cJSON_AddItemToArray(all, item);
  }
  struct packet *packet = packet_from_json(message);
  cJSON_Delete(message);
  free(view);
  return packet;
}

static void send_picture(const struct sensor_entry *entry, struct client *client) {
  struct sensor_picture *picture = allocate(1, sizeof *picture);
  if (sensor_link_picture(entry->link, picture)) {
    cJSON *message = json_message("camera_picture");
    cJSON_AddStringToObject(message, "name", entry->sensor.name);
    cJSON_AddNumberToObject(message, "columns", picture->columns);
    cJSON_AddNumberToObject(message, "rows", picture->rows);
    put_base64(message, "texels", picture->texels,
               (size_t)picture->columns * (size_t)picture->rows);
    client_send_json(client, message);
  }
  free(picture);
}

void sensor_setup_send_views(struct sensor_setup *setup) {
  const struct sensors *sensors = setup->sensors;
  if (clock_seconds() < setup->view_due)
    return;
  struct packet *view = NULL;
  for (struct client *client = setup->hub->clients; client; client = client->next) {
    if (!client->sensor_view.wanted || !outbox_is_empty(&client->outbox))
      continue;
    assert(client->role == ROLE_OPERATOR);
    client->sensor_view.wanted = false;
    if (client->sensor_view.plan_told != sensors->version)
      client_send_json(client, describe_plan(sensors));
    client->sensor_view.plan_told = sensors->version;
    for (int i = 0; i < sensors->count; i++)
      if (!strcmp(sensors->entries[i].sensor.name, client->sensor_view.camera) &&
          client->sensor_view.picture_asks++ % VIEWS_A_PICTURE == 0)
        send_picture(&sensors->entries[i], client);
    view = view ? view : pack_view(sensors);
    client_send(client, view);
  }
  if (view)
    setup->view_due = clock_seconds() + LEAST_INTERVAL;
  shared_release(view);
}
