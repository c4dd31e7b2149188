#include "server/live/measurements.h"

#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "server/show/state/state_folder.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { KEY_DIGITS = 16 };

const struct measurement *measurements_find(const struct measurements *measurements, uint64_t key) {
  for (size_t i = 0; i < measurements->count; i++)
    if (measurements->items[i].key == key)
      return &measurements->items[i];
  return NULL;
}

static void append(struct measurements *measurements, struct measurement measurement) {
  const struct measurement *known = measurements_find(measurements, measurement.key);
  if (known || measurements->count == MEASUREMENT_LIMIT) {
    size_t gone = known ? (size_t)(known - measurements->items) : 0;
    memmove(measurements->items + gone, measurements->items + gone + 1,
            (--measurements->count - gone) * sizeof measurement);
  }
  measurements->items = reserve(measurements->items, &measurements->capacity,
                                measurements->count + 1, sizeof measurement);
  measurements->items[measurements->count++] = measurement;
}

static bool read_one(const cJSON *json, struct measurement *measurement) {
  const char *key = json_text(json, "key", "");
  *measurement = (struct measurement){
      strtoull(key, NULL, 16), .load = CLAMPED(json_number(json, "load", 0), 0, 1e6),
      .setbacks = (int)CLAMPED(json_number(json, "setbacks", 0), 0, 1000),
      .setback_at = CLAMPED(json_number(json, "setback_at", 0), 0, 1e12)};
  text_copy(measurement->scene, sizeof measurement->scene, json_text(json, "scene", ""));
  return strlen(key) == KEY_DIGITS && strspn(key, "0123456789abcdef") == KEY_DIGITS &&
         quality_find(json_text(json, "level", ""), &measurement->level);
}

static void read_file(struct measurements *measurements) {
  struct json_document document;
  if (!state_file_read(measurements->path, MEASUREMENTS_VERSION, &document))
    return;
  const cJSON *list = json_get(document.root, "measurements");
  bool ok = cJSON_IsArray(list) && cJSON_GetArraySize(list) <= MEASUREMENT_LIMIT;
  for (const cJSON *json = ok ? list->child : NULL; json; json = json->next) {
    struct measurement measurement;
    if (read_one(json, &measurement))
      append(measurements, measurement);
    else
      ok = false;
  }
  if (!ok) {
    struct error error;
    error_set(&error, ERROR_BAD_FILE, "%s: its measurements are not as Fieldcast writes them",
              measurements->path);
    state_file_set_aside(measurements->path, &error);
  }
  json_free(&document);
}

void measurements_open(struct measurements *measurements, const char *state_folder) {
  *measurements = (struct measurements){0};
  if (state_folder &&
      path_format(measurements->path, &(struct error){0}, "%s/quality.json", state_folder))
    read_file(measurements);
  else
    measurements->path[0] = 0;
}

void measurements_free(struct measurements *measurements) {
  free(measurements->items);
}

static cJSON *describe(const struct measurement *measurement) {
  char key[KEY_DIGITS + 1];
  snprintf(key, sizeof key, "%016" PRIx64, measurement->key);
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "key", key);
  cJSON_AddStringToObject(json, "scene", measurement->scene);
  cJSON_AddStringToObject(json, "level", quality_names[measurement->level]);
  cJSON_AddNumberToObject(json, "load", round(measurement->load * 1000) / 1000);
  cJSON_AddNumberToObject(json, "setbacks", measurement->setbacks);
  cJSON_AddNumberToObject(json, "setback_at", floor(measurement->setback_at));
  return json;
}

void measurements_put(struct measurements *measurements, struct measurement measurement) {
  // Another show may share the folder.
  if (measurements->path[0] && !measurements->failing)
    read_file(measurements);
  append(measurements, measurement);
  if (!measurements->path[0])
    return;
  cJSON *root = cJSON_CreateObject();
  cJSON_AddNumberToObject(root, "version", MEASUREMENTS_VERSION);
  cJSON *list = cJSON_AddArrayToObject(root, "measurements");
  for (size_t i = 0; i < measurements->count; i++)
    cJSON_AddItemToArray(list, describe(&measurements->items[i]));
  struct error error;
  bool failed = !state_file_write(measurements->path, root, &error);
  if (failed && !measurements->failing)
    log_warning("%s. The quality will be measured again at the next start", error.message);
  measurements->failing = failed;
  cJSON_Delete(root);
}
