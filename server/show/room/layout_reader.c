#include "server/show/room/layout_reader.h"

#include "sim/geometry/outline.h"
#include "sim/params/reading.h"

#include <math.h>

#define FAR ROOM_EXTENT_LIMIT

struct curved_params {
  double radius, height, arc, base;
};

#define PARAMS_STRUCT struct curved_params
static const struct param cylinder_rows[] = {
    {PARAM(radius), PARAM_NUMBER, NULL, 0.1, FAR / 2, "m"},
    {PARAM(height), PARAM_NUMBER, NULL, 0.01, FAR, "m"},
    {PARAM(arc), PARAM_NUMBER, "360", 10, 360, "°"},
};
static const struct param dome_rows[] = {
    {PARAM(radius), PARAM_NUMBER, NULL, 0.1, FAR / 2, "m"},
    {PARAM(base), PARAM_NUMBER, "0", 0, FAR / 2, "m"},
};
static const struct param_table cylinder_table = PARAM_TABLE(cylinder_rows),
                                dome_table = PARAM_TABLE(dome_rows);

static bool read_curved(struct room_layout *layout, const struct json_document *document,
                        const cJSON *json, bool is_dome, struct error *error) {
  struct curved_params params;
  const struct param_table *table = is_dome ? &dome_table : &cylinder_table;
  params_set_initial(table, &params);
  if (!read_members(document, json, NULL, &(struct table_target){table, &params}, 1, error))
    return false;
  if (params.radius == 0 || (!is_dome && params.height == 0))
    return REFUSE_AT(document, json, error, ERROR_MISSING_FIELD, "it needs a \"%s\" in metres",
                     params.radius == 0 ? "radius" : "height");
  if (is_dome)
    room_layout_dome(layout, params.radius, params.base);
  else // a gap of under a degree would make a wall too short to mesh
    room_layout_cylinder(layout, params.radius, params.height, params.arc > 359 ? 360 : params.arc);
  return true;
}

static bool read_outline(struct room *room, const struct json_document *document,
                         const cJSON *outline, const cJSON *height, struct error *error) {
  if (!height || !cJSON_IsNumber(height) || height->valuedouble < 0.01 || height->valuedouble > FAR)
    return REFUSE_AT(document, height ? height : outline, error, ERROR_MISSING_FIELD,
                     "an outline needs a \"height\" beside it, from 0.01 to %g m", FAR);
  if (!cJSON_IsArray(outline) || cJSON_GetArraySize(outline) > ROOM_CORNER_LIMIT + 1)
    return REFUSE_AT(document, outline, error, ERROR_BAD_VALUE,
                     "expected a list of up to %d corners [x, z]", ROOM_CORNER_LIMIT);
  double corners[ROOM_CORNER_LIMIT + 1][2];
  int count = 0;
  for (const cJSON *item = outline->child; item; item = item->next, count++)
    if (!json_to_numbers(item, corners[count], 2) || fabs(corners[count][0]) > FAR ||
        fabs(corners[count][1]) > FAR)
      return REFUSE_AT(document, item, error, ERROR_BAD_VALUE,
                       "expected [x, z] within ±%g m, got %s", FAR, json_excerpt(item).text);
  // Drawing programs end an outline on its first corner.
  count -=
      count > 1 && corners[0][0] == corners[count - 1][0] && corners[0][1] == corners[count - 1][1];
  room->is_anticlockwise = outline_area((struct outline){(const double(*)[2])corners, count}) < 0;
  return room_layout_outline(&room->layout, (const double(*)[2])corners, count, height->valuedouble,
                             error) ||
         REFUSE_HERE(document, outline, error);
}

bool layout_read(struct room *room, const struct json_document *document, const cJSON *json,
                 const double *size, struct error *error) {
  const cJSON *outline = json_get(json, "outline"), *height = json_get(json, "height");
  const cJSON *cylinder = json_get(json, "cylinder"), *dome = json_get(json, "dome");
  if (!!size + !!outline + !!cylinder + !!dome > 1)
    return REFUSE_AT(document, json, error, ERROR_BAD_VALUE,
                     "a room has only one of \"size\", \"outline\", \"cylinder\" and \"dome\"");
  if (height && !outline)
    return REFUSE_AT(document, height, error, ERROR_BAD_VALUE,
                     "this goes with \"outline\"; a box has its height in \"size\", and a cylinder "
                     "within \"cylinder\"");
  if (size)
    room_layout_box(&room->layout, size);
  if (outline)
    return read_outline(room, document, outline, height, error);
  return (!cylinder && !dome) ||
         read_curved(&room->layout, document, dome ? dome : cylinder, dome != NULL, error);
}
