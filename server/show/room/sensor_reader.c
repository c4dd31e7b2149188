#include "server/show/room/sensor_reader.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/params/reading.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define LIDAR_KEYS "type", "wall", "position", "heading", "mirrored", "ignore"
#define PICTURE_KEYS "type", "wall", "corners", "mirrored", "ignore"

// `reached_by` is a key. A type with no port is a device.
static const struct {
  const char *reached_by, *example;
  int port;
  const char *keys[10];
} types[] = {
    [SENSOR_HOKUYO] = {"address", "192.168.0.10:10940", 10940, {LIDAR_KEYS, "address"}},
    [SENSOR_RPLIDAR] = {"device", "/dev/ttyUSB0", 0, {LIDAR_KEYS, "device", "baud"}},
    [SENSOR_AUGMENTA] = {"listen", "0.0.0.0:12000", 12000, {PICTURE_KEYS, "listen"}},
    [SENSOR_TUIO] = {"listen", "0.0.0.0:3333", 3333, {PICTURE_KEYS, "listen"}},
    [SENSOR_CAMERA] = {"device", "/dev/video0", 0, {PICTURE_KEYS, "device"}},
};

// The index of `given` among `names`, which end with NULL, or -1.
static int choose(const char *given, const char *const *names, const char *kind,
                  struct error *error) {
  struct choices choices = {.given = given};
  for (int i = 0; names[i]; i++) {
    if (!strcmp(given, names[i]))
      return i;
    choices_add(&choices, names[i]);
  }
  choices_explain(&choices, kind, error);
  return -1;
}

static bool read_address(struct sensor_connection *connection, const char *text,
                         struct error *error) {
  const char *key = types[connection->type].reached_by;
  char whole[300];
  bool has_port =
      text[strspn(text, "0123456789")] == 0 || (strchr(text, ':') && text[strlen(text) - 1] != ']');
  snprintf(whole, sizeof whole, has_port ? "%s" : "%s:%d", text, types[connection->type].port);
  struct address address;
  bool ok = strlen(text) < sizeof address.host && address_parse(&address, key, whole, error) &&
            address.port && (!address.host[0] || address_is_host(address.host)) &&
            (connection->type != SENSOR_HOKUYO || (address.host[0] && strchr(whole, ':')));
  if (!ok)
    return REFUSE(error, ERROR_BAD_VALUE,
                  "expected HOST:PORT, such as \"%s\", with no leading zeros; got \"%.100s\"",
                  types[connection->type].example, text);
  text_copy(connection->address.host, sizeof address.host, address.host);
  connection->address.port = address.port;
  return true;
}

static bool read_connection(struct sensor_connection *connection,
                            const struct json_document *document, const cJSON *json,
                            struct error *error) {
  const char *key = types[connection->type].reached_by;
  const cJSON *way = json_get(json, key), *baud = json_get(json, "baud");
  if (!way)
    return REFUSE_AT(document, json, error, ERROR_MISSING_FIELD,
                     "this sensor needs \"%s\", such as \"%s\"", key,
                     types[connection->type].example);
  if (baud && !(cJSON_IsNumber(baud) && baud->valuedouble >= 9600 && baud->valuedouble <= 4e6))
    return REFUSE_AT(document, baud, error, ERROR_BAD_VALUE,
                     "expected a rate such as 115200 or 256000, got %s", json_excerpt(baud).text);
  connection->baud = baud ? (int)baud->valuedouble : 0;
  if (!expect_text(document, way, error))
    return false;
  if (types[connection->type].port)
    return read_address(connection, way->valuestring, error) || REFUSE_HERE(document, way, error);
  char path[PATH_CAPACITY];
  if (!path_resolve(path, document->name, way->valuestring, error))
    return REFUSE_HERE(document, way, error);
  return text_copy(connection->device, PATH_CAPACITY, path);
}

// -1 for the floor.
static bool find_side(const struct room *room, const cJSON *wall, int *side, struct error *error) {
  static const char *const names[] = {"front", "right", "back", "left", "floor", NULL};
  int count = room->layout.corner_count;
  if (cJSON_IsNumber(wall)) {
    double number = wall->valuedouble;
    if (number != floor(number) || number < 1 || number > count)
      return REFUSE(error, ERROR_BAD_VALUE, "the walls are numbered from 1 to %d; there is no %g",
                    count, number);
    *side = room_side_in_file(room, (int)number - 1);
    return true;
  }
  int index = choose(cJSON_IsString(wall) ? wall->valuestring : "", names, "wall", error);
  if (index < 0)
    return false;
  enum wall named = WALL_FRONT + index;
  *side = named == WALL_FLOOR             ? -1
          : room_is_curved(&room->layout) ? 0
                                          : room_side_named(room, named);
  return named == WALL_FLOOR || *side >= 0 ||
         REFUSE(error, ERROR_BAD_VALUE, "this room has no %s wall; give the wall's number",
                names[index]);
}

static bool read_surface(struct sensor *sensor, const struct room *room, const cJSON *wall,
                         struct error *error) {
  const struct room_layout *layout = &room->layout;
  struct sensor_surface *surface = &sensor->surface;
  int side = -1;
  if (wall && !find_side(room, wall, &side, error))
    return false;
  surface->is_wall = side >= 0;
  int end = side + 1;
  if (surface->is_wall && room_is_curved(layout)) {
    if (sensor_is_lidar(sensor))
      return REFUSE(error, ERROR_BAD_VALUE, "a lidar cannot look along a round wall");
    for (side = end = 0; end < layout->corner_count && layout->built.walls[end];)
      end++;
  }
  if (surface->is_wall)
    surface->start = layout->starts[side];
  else
    memcpy(surface->low, layout->low, sizeof surface->low);
  surface->size[0] = surface->is_wall ? layout->starts[end] - surface->start : layout->size[0];
  surface->size[1] = surface->is_wall ? room_wall_rise(layout) : layout->size[2];
  for (int i = 0; i < 4; i++) {
    bool is_right = i == 1 || i == 2, is_top = i < 2;
    sensor->placement.corners[i][0] = surface->low[0] + is_right * surface->size[0];
    sensor->placement.corners[i][1] =
        surface->low[1] + (is_top == surface->is_wall) * surface->size[1];
  }
  return true;
}

static bool check_against_earlier(const struct room *room, const struct sensor *sensor,
                                  struct error *error) {
  int cameras = 0;
  for (const struct sensor *other = room->sensors; other < sensor; other++) {
    const struct sensor_connection *a = &other->connection, *b = &sensor->connection;
    cameras += a->type == SENSOR_CAMERA;
    bool is_film = b->type == SENSOR_CAMERA && strncmp(b->device, "/dev/", 5) != 0;
    if (!is_film && !strcmp(a->device, b->device) && a->address.port == b->address.port &&
        !strcmp(a->address.host, b->address.host))
      return REFUSE(error, ERROR_BAD_VALUE, "sensor %s has the same \"%s\"", other->name,
                    types[b->type].reached_by);
  }
  return sensor->connection.type != SENSOR_CAMERA || cameras < CAMERA_LIMIT ||
         REFUSE(error, ERROR_TOO_LARGE, "a room may have at most %d cameras", CAMERA_LIMIT);
}

static bool read_sensor(struct room *room, const struct json_document *document, const cJSON *json,
                        struct error *error) {
  if (!expect_name(document, json, error) || !expect_object(document, json, error))
    return false;
  const cJSON *type = json_get(json, "type"), *wall = json_get(json, "wall");
  int index = choose(json_text(json, "type", ""), sensor_type_names, "sensor \"type\"", error);
  if (index < 0)
    return REFUSE_HERE(document, type ? type : json, error);
  struct sensor *sensor = &room->sensors[room->sensor_count++];
  text_copy(sensor->name, sizeof sensor->name, json->string);
  sensor->connection.type = index;
  return read_members(document, json, types[index].keys, NULL, 0, error) &&
         read_connection(&sensor->connection, document, json, error) &&
         (read_surface(sensor, room, wall, error) || REFUSE_HERE(document, wall, error)) &&
         sensor_placement_read(&sensor->placement, document, json, error) &&
         (check_against_earlier(room, sensor, error) || REFUSE_HERE(document, json, error));
}

bool sensors_read(struct room *room, const struct json_document *document, const cJSON *json,
                  struct error *error) {
  if (!json)
    return true;
  if (!expect_object(document, json, error))
    return false;
  int count = cJSON_GetArraySize(json);
  if (count > SENSOR_LIMIT)
    return REFUSE_AT(document, json, error, ERROR_TOO_LARGE, "a room may have at most %d sensors",
                     SENSOR_LIMIT);
  room->sensors = allocate((size_t)count, sizeof *room->sensors);
  for (const cJSON *item = json->child; item; item = item->next)
    if (!read_sensor(room, document, item, error))
      return false;
  return true;
}
