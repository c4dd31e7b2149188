// A sensor's placement, to and from JSON.
#include "server/show/room/sensor_reader.h"

#include "sim/geometry/outline.h"

#include <math.h>
#include <string.h>

static bool read_place(double place[2], const struct json_document *document, const cJSON *json,
                       struct error *error) {
  return (json_to_numbers(json, place, 2) &&
          fmax(fabs(place[0]), fabs(place[1])) <= ROOM_EXTENT_LIMIT) ||
         REFUSE_AT(document, json, error, ERROR_BAD_VALUE,
                   "expected two numbers of metres, [x, z] on the floor or [from the left, up] on "
                   "a wall; got %s",
                   json_excerpt(json).text);
}

static bool read_places(double (*places)[2], int fewest, int most,
                        const struct json_document *document, const cJSON *json,
                        struct error *error) {
  int count = cJSON_IsArray(json) ? cJSON_GetArraySize(json) : 0;
  if (count < fewest || count > most)
    return fewest == most ? REFUSE_AT(document, json, error, ERROR_BAD_VALUE,
                                      "expected a list of %d corners", most)
                          : REFUSE_AT(document, json, error, ERROR_BAD_VALUE,
                                      "expected a list of %d to %d corners", fewest, most);
  for (const cJSON *item = json->child; item; item = item->next)
    if (!read_place(*places++, document, item, error))
      return false;
  return true;
}

static bool read_corners(double corners[4][2], const struct json_document *document,
                         const cJSON *json, struct error *error) {
  if (!read_places(corners, 4, 4, document, json, error))
    return false;
  int turns = 0;
  for (int i = 0; i < 4; i++) {
    double turn = outline_turn(corners[i], corners[(i + 1) % 4], corners[(i + 2) % 4]);
    turns += (turn > 1e-6) - (turn < -1e-6);
  }
  return turns == 4 || turns == -4 ||
         REFUSE_AT(document, json, error, ERROR_BAD_VALUE,
                   "the corners go round the picture, with no dent: top left, top right, bottom "
                   "right, bottom left");
}

static bool read_ignored(struct sensor_placement *placement, const struct json_document *document,
                         const cJSON *json, struct error *error) {
  if (!cJSON_IsArray(json) || cJSON_GetArraySize(json) > IGNORED_AREA_LIMIT)
    return REFUSE_AT(document, json, error, ERROR_BAD_VALUE,
                     "expected a list of at most %d areas, each a list of corners",
                     IGNORED_AREA_LIMIT);
  memset(placement->ignored, 0, sizeof placement->ignored);
  placement->ignored_count = 0;
  for (const cJSON *item = json->child; item; item = item->next) {
    struct ignored_area *area = &placement->ignored[placement->ignored_count++];
    if (!read_places(area->corners, 3, AREA_CORNER_LIMIT, document, item, error))
      return false;
    area->count = cJSON_GetArraySize(item);
  }
  return true;
}

bool sensor_placement_read(struct sensor_placement *placement, const struct json_document *document,
                           const cJSON *json, struct error *error) {
  const cJSON *position = json_get(json, "position"), *heading = json_get(json, "heading"),
              *corners = json_get(json, "corners"), *mirrored = json_get(json, "mirrored"),
              *ignore = json_get(json, "ignore");
  if (heading && !(cJSON_IsNumber(heading) && fabs(heading->valuedouble) <= 360))
    return REFUSE_AT(document, heading, error, ERROR_BAD_VALUE,
                     "expected degrees from -360 to 360, got %s", json_excerpt(heading).text);
  if (mirrored && !cJSON_IsBool(mirrored))
    return REFUSE_AT(document, mirrored, error, ERROR_BAD_VALUE, "expected true or false, got %s",
                     json_excerpt(mirrored).text);
  placement->heading = json_number(json, "heading", placement->heading);
  placement->mirrored = mirrored ? cJSON_IsTrue(mirrored) : placement->mirrored;
  return (!position || read_place(placement->position, document, position, error)) &&
         (!corners || read_corners(placement->corners, document, corners, error)) &&
         (!ignore || read_ignored(placement, document, ignore, error));
}

static cJSON *places_to_json(const double (*places)[2], int count) {
  cJSON *list = cJSON_CreateArray();
  for (int i = 0; i < count; i++)
    cJSON_AddItemToArray(list, cJSON_CreateDoubleArray(places[i], 2));
  return list;
}

void sensor_placement_describe(const struct sensor *sensor, cJSON *json) {
  const struct sensor_placement *placement = &sensor->placement;
  if (sensor_is_lidar(sensor)) {
    json_put(json, "position", cJSON_CreateDoubleArray(placement->position, 2));
    json_put(json, "heading", cJSON_CreateNumber(placement->heading));
  } else {
    json_put(json, "corners", places_to_json(placement->corners, 4));
  }
  json_put(json, "mirrored", cJSON_CreateBool(placement->mirrored));
  cJSON *areas = cJSON_CreateArray();
  for (int i = 0; i < placement->ignored_count; i++)
    cJSON_AddItemToArray(
        areas, places_to_json(placement->ignored[i].corners, placement->ignored[i].count));
  json_put(json, "ignore", areas);
}
