#include "server/show/room/object_projector.h"

#include "protocol/support/text.h"
#include "sim/params/reading.h"

#include <math.h>

enum { RESOLUTION_LIMIT = 32768 };

bool is_object_projector(const cJSON *json) {
  return json_get(json, "points") || json_get(json, "objects") ||
         (json_get(json, "resolution") &&
          cJSON_GetArraySize(json) == 1 + !!json_get(json, "pjlink"));
}

static bool read_resolution(double resolution[2], const struct json_document *document,
                            const cJSON *json, struct error *error) {
  const cJSON *given = json_get(json, "resolution");
  if (!given)
    return REFUSE_AT(document, json, error, ERROR_MISSING_FIELD,
                     "a projector that is placed by points needs its \"resolution\", such as "
                     "[1920, 1080]");
  bool ok = json_to_numbers(given, resolution, 2);
  for (int i = 0; ok && i < 2; i++)
    ok = resolution[i] == floor(resolution[i]) && resolution[i] >= 16 &&
         resolution[i] <= RESOLUTION_LIMIT;
  return ok || REFUSE_AT(document, given, error, ERROR_BAD_VALUE,
                         "expected a width and a height of 16 to %d whole pixels, got %s",
                         RESOLUTION_LIMIT, json_excerpt(given).text);
}

static bool read_objects(struct object_projector *projector, const struct json_document *document,
                         const cJSON *list, struct error *error) {
  int count = cJSON_IsArray(list) ? cJSON_GetArraySize(list) : 0;
  if (count < 1 || count > LIT_OBJECT_LIMIT)
    return REFUSE_AT(document, list, error, ERROR_BAD_VALUE,
                     "expected a list of 1 to %d objects' names, got %s", LIT_OBJECT_LIMIT,
                     json_excerpt(list).text);
  int index = 0;
  for (const cJSON *item = list->child; item; item = item->next)
    if (!cJSON_IsString(item) || !item->valuestring[0] ||
        !text_copy(projector->objects[index++], NAME_CAPACITY, item->valuestring))
      return REFUSE_AT(document, item, error, ERROR_BAD_VALUE, "expected an object's name, got %s",
                       json_excerpt(item).text);
  return true;
}

bool object_projector_read(struct object_projector *projector, const struct json_document *document,
                           const cJSON *json, struct error *error) {
  static const char *const keys[] = {"resolution", "points", "objects", "pjlink", NULL};
  const cJSON *points = json_get(json, "points"), *objects = json_get(json, "objects");
  const double *resolution = projector->points.resolution;
  if (!read_members(document, json, keys, NULL, 0, error) ||
      !read_resolution(projector->points.resolution, document, json, error) ||
      (objects && !read_objects(projector, document, objects, error)))
    return false;
  if (points && !lens_points_read(&projector->points, points, error))
    return REFUSE_HERE(document, points, error);
  if (projector->points.count)
    return lens_find(&projector->points, &projector->finding, error) ||
           REFUSE_HERE(document, points, error);
  double half = resolution[0] / resolution[1] / 2;
  projector->finding.lens = (struct lens){.corners = {{-half, 0, 0}, {half, 0, 0}, {-half, 1, 0}}};
  return true;
}

void object_projector_describe(const struct object_projector *projector, cJSON *json) {
  const struct lens_points *points = &projector->points;
  json_put(json, "resolution", cJSON_CreateDoubleArray(points->resolution, 2));
  if (points->count)
    lens_describe(&projector->finding, json);
  cJSON *list = cJSON_AddArrayToObject(json, "points");
  for (int i = 0; i < points->count; i++)
    cJSON_AddItemToArray(list, cJSON_CreateDoubleArray(points->items[i], 5));
  list = projector->objects[0][0] ? cJSON_AddArrayToObject(json, "objects") : NULL;
  for (int i = 0; i < LIT_OBJECT_LIMIT && projector->objects[i][0]; i++)
    cJSON_AddItemToArray(list, cJSON_CreateString(projector->objects[i]));
}
