#include "server/room/correction.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"
#include "server/show/room/lens.h"
#include "server/show/room/room_files.h"

#include <math.h>
#include <string.h>

struct field {
  const char *name;
  bool (*check)(const struct field *field, const cJSON *json, struct error *error);
  double low, high;
  enum room_file file;
};

static bool check_number(const struct field *field, const cJSON *json, struct error *error) {
  return (cJSON_IsNumber(json) && json->valuedouble >= field->low &&
          json->valuedouble <= field->high) ||
         REFUSE(error, ERROR_BAD_VALUE, "expected a number from %g to %g, got %s", field->low,
                field->high, json_excerpt(json).text);
}

static bool check_list(const struct field *field, const cJSON *json, int fewest, int most,
                       bool (*check)(const struct field *, const cJSON *, struct error *),
                       struct error *error) {
  int count = cJSON_IsArray(json) ? cJSON_GetArraySize(json) : -1;
  if (count < fewest || count > most)
    return fewest == most ? REFUSE(error, ERROR_BAD_VALUE, "expected a list of %d, got %s", most,
                                   json_excerpt(json).text)
                          : REFUSE(error, ERROR_BAD_VALUE, "expected a list of %d to %d, got %s",
                                   fewest, most, json_excerpt(json).text);
  int index = 0;
  for (const cJSON *item = json->child; item; item = item->next, index++)
    if (!check(field, item, error))
      return REFUSE_IN(error, "item %d", index + 1);
  return true;
}

static bool check_point(const struct field *field, const cJSON *json, struct error *error) {
  return check_list(field, json, 2, 2, check_number, error);
}

// Either way round, since a mirrored picture is right for rear projection.
static bool check_corners(const struct field *field, const cJSON *json, struct error *error) {
  double at[4][2], least = INFINITY, most = -INFINITY;
  if (!check_list(field, json, 4, 4, check_point, error))
    return false;
  for (int i = 0; i < 4; i++)
    json_to_numbers(cJSON_GetArrayItem(json, i), at[i], 2);
  for (int i = 0; i < 4; i++) {
    const double *a = at[i], *b = at[(i + 1) % 4], *c = at[(i + 2) % 4];
    double turn = (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]);
    least = fmin(least, turn);
    most = fmax(most, turn);
  }
  return least > 1e-4 || most < -1e-4 ||
         REFUSE(error, ERROR_BAD_VALUE,
                "three corners lie on one line, or the four make a dented or crossed shape");
}

static bool check_grid_row(const struct field *field, const cJSON *json, struct error *error) {
  return check_list(field, json, 2, GRID_SIDE_LIMIT, check_point, error);
}

static bool check_grid(const struct field *field, const cJSON *json, struct error *error) {
  if (!check_list(field, json, 2, GRID_SIDE_LIMIT, check_grid_row, error))
    return false;
  for (const cJSON *row = json->child; row; row = row->next)
    if (cJSON_GetArraySize(row) != cJSON_GetArraySize(json->child))
      return REFUSE(error, ERROR_BAD_VALUE, "its rows differ in length");
  return true;
}

static bool check_width(const struct field *field, const cJSON *json, struct error *error) {
  return cJSON_IsNull(json) || check_number(field, json, error);
}

static bool check_blend(const struct field *field, const cJSON *json, struct error *error) {
  return check_list(field, json, 4, 4, check_width, error);
}

static bool check_triple(const struct field *field, const cJSON *json, struct error *error) {
  return check_list(field, json, 3, 3, check_number, error);
}

static bool check_frame(const struct field *field, const cJSON *json, struct error *error) {
  double area[4];
  if (!check_list(field, json, 4, 4, check_number, error))
    return false;
  json_to_numbers(json, area, 4);
  return fmin(area[2], area[3]) >= 0.01 ||
         REFUSE(error, ERROR_BAD_VALUE, "its width and height must be at least 0.01");
}

static bool check_screen(const struct field *field, const cJSON *json, struct error *error) {
  return check_list(field, json, 3, 3, check_triple, error);
}

static bool check_frame_of(const struct field *field, const cJSON *json, struct error *error) {
  return check_list(field, json, 1, 2, check_screen, error);
}

static bool check_polygon(const struct field *field, const cJSON *json, struct error *error) {
  return check_list(field, json, 3, MASK_POINT_LIMIT, check_point, error);
}

static bool check_masks(const struct field *field, const cJSON *json, struct error *error) {
  return check_list(field, json, 0, MASK_LIMIT, check_polygon, error);
}

static bool check_file(const struct field *field, const cJSON *json, struct error *error) {
  return room_file_fits(field->file, json) ||
         REFUSE(error, ERROR_BAD_VALUE, "expected what POST /api/room/%s answers, got %s",
                field->name, json_excerpt(json).text);
}

static bool check_points(const struct field *field, const cJSON *json, struct error *error) {
  (void)field;
  return lens_points_read(&(struct lens_points){0}, json, error);
}

static const struct field fields[] = {
    {"frame", check_frame, -128, 128},
    {"frame_of", check_frame_of, -1e6, 1e6},
    {"corners", check_corners, -1, 2},
    {"grid", check_grid, -1, 1},
    {"blend", check_blend, 0, 1},
    {"gamma", check_number, 1, 4},
    {"picture_gamma", check_number, 1, 4},
    {"power", check_number, 1, 4},
    {"black", check_number, 0, 0.25},
    {"gain", check_triple, 0, 2},
    {"masks", check_masks, -1, 2},
    {"points", check_points},
    {"mesh", check_file, .file = ROOM_FILE_MESH},
    {"blend_mask", check_file, .file = ROOM_FILE_BLEND_MASK},
    {"black_mask", check_file, .file = ROOM_FILE_BLACK_MASK},
};

static bool check_member(const cJSON *member, struct error *error) {
  struct choices choices = {.given = member->string};
  for (const struct field *field = fields; field < fields + COUNT_OF(fields); field++)
    if (!strcmp(field->name, member->string))
      return field->check(field, member, error) || REFUSE_IN(error, "%s", field->name);
  for (size_t i = 0; i < COUNT_OF(fields); i++)
    choices_add(&choices, fields[i].name);
  return REFUSE_CHOICE(&choices, "key", error);
}

bool correction_check(const cJSON *correction, struct error *error) {
  if (!correction || !cJSON_IsObject(correction))
    return REFUSE(error, ERROR_BAD_VALUE, "expected an object {...}");
  for (const cJSON *member = correction->child; member; member = member->next)
    if (!check_member(member, error))
      return false;
  return true;
}
