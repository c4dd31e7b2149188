#include "server/cli/check.h"
#include "sim/import/terrain.h"

#include <stdio.h>
#include <stdlib.h>

// Without the noise digits of a float that is widened to a double.
static void add_height(cJSON *result, const char *key, float height) {
  char text[32];
  snprintf(text, sizeof text, "%.7g", height);
  cJSON_AddNumberToObject(result, key, strtod(text, NULL));
}

bool check_terrain(const char *path, cJSON *result, struct error *error) {
  struct height_field field;
  struct terrain_notes notes;
  if (!terrain_import(path, &field, &notes, error))
    return false;
  float low, high, cell[2], size[2];
  height_field_range(&field, &low, &high);
  for (int axis = 0; axis < 2; axis++) {
    cell[axis] = (float)field.cell[axis];
    size[axis] = (float)height_field_span(&field, axis);
  }
  cJSON_AddStringToObject(result, "kind", "terrain");
  cJSON_AddNumberToObject(result, "columns", field.columns);
  cJSON_AddNumberToObject(result, "rows", field.rows);
  add_height(result, "min", low);
  add_height(result, "max", high);
  cJSON_AddItemToObject(result, "cell", json_rounded_floats(cell, 2));
  cJSON_AddItemToObject(result, "size", json_rounded_floats(size, 2));
  cJSON_AddBoolToObject(result, "from_degrees", notes.in_degrees);
  cJSON_AddNumberToObject(result, "filled", (double)notes.filled);
  height_field_free(&field);
  return true;
}
