#include "server/cli/check_room.h"

#include "server/show/room/room_files.h"
#include "server/show/room/room_reader.h"
#include "server/show/room/sensor_reader.h"

bool check_room(const struct room *room, cJSON *result, struct error *error) {
  struct assets assets = {0};
  cJSON *message = room_message(room, &assets, error);
  bool ok = message != NULL;
  room_describe(room, result);
  for (int i = 0; i < room->projector_count; i++)
    if (room->projectors[i].stereo != STEREO_MONO)
      cJSON_AddStringToObject(cJSON_GetArrayItem(json_get(result, "projectors"), i), "stereo",
                              stereo_names[room->projectors[i].stereo]);
  cJSON *sensors = cJSON_AddArrayToObject(result, "sensors");
  for (const struct sensor *sensor = room->sensors;
       sensor && sensor < room->sensors + room->sensor_count; sensor++) {
    cJSON *item = cJSON_CreateObject();
    cJSON_AddStringToObject(item, "name", sensor->name);
    cJSON_AddStringToObject(item, "type", sensor_type_names[sensor->connection.type]);
    sensor_placement_describe(sensor, item);
    cJSON_AddItemToArray(sensors, item);
  }
  cJSON_Delete(message);
  assets_free(&assets);
  return ok;
}

bool check_room_file(const char *path, cJSON *result, struct error *error) {
  struct room room;
  if (!room_load(&room, path, error))
    return false;
  cJSON_AddStringToObject(result, "kind", "room");
  bool ok = check_room(&room, result, error);
  room_free(&room);
  return ok;
}

bool check_warp_mesh(const char *path, cJSON *result, struct error *error) {
  struct assets assets = {0};
  cJSON *reference = room_file_load(ROOM_FILE_MESH, path, &assets, error);
  double shape[3];
  bool ok = json_to_numbers(json_get(reference, "shape"), shape, 3);
  if (ok) {
    cJSON_AddStringToObject(result, "kind", "warp mesh");
    cJSON_AddNumberToObject(result, "columns", shape[1]);
    cJSON_AddNumberToObject(result, "rows", shape[0]);
    cJSON_AddNumberToObject(result, "nodes", shape[0] * shape[1]);
    cJSON_AddStringToObject(result, "hash", json_text(reference, "asset", ""));
  }
  cJSON_Delete(reference);
  assets_free(&assets);
  return ok;
}
