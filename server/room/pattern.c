#include "server/room/pattern.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"

#include <math.h>
#include <string.h>

enum { CODE_INDEX_LIMIT = 99 };

static const char *const pattern_names[] = {"none",  "identify", "grid",  "grey", "white", "black",
                                            "ramps", "red",      "green", "blue", "code",  NULL};
static const char *const code_kinds[] = {"photograph", "plain", "stripes", "waves", "levels", NULL};

static bool check_choice(const char *given, const char *const *names, const char *what,
                         struct error *error) {
  struct choices choices = {.given = given};
  for (; *names; names++) {
    if (!strcmp(*names, given))
      return true;
    choices_add(&choices, *names);
  }
  return REFUSE_CHOICE(&choices, what, error);
}

static bool check_range(const cJSON *code, const char *key, double high, bool whole,
                        struct error *error) {
  const cJSON *json = json_get(code, key);
  return !json ||
         (cJSON_IsNumber(json) && json->valuedouble >= 0 && json->valuedouble <= high &&
          (!whole || json->valuedouble == floor(json->valuedouble))) ||
         REFUSE(error, ERROR_BAD_VALUE, "%s: expected a %snumber from 0 to %g, got %s", key,
                whole ? "whole " : "", high, json_excerpt(json).text);
}

static bool check_code(const struct calibration *calibration, const cJSON *code,
                       struct error *error) {
  if (!code || !cJSON_IsObject(code))
    return REFUSE(error, ERROR_BAD_VALUE, "expected {\"kind\": ..., \"index\": ...}");
  const cJSON *others = json_get(code, "with");
  if (others && (!cJSON_IsArray(others) || cJSON_GetArraySize(others) > PROJECTOR_LIMIT))
    return REFUSE(error, ERROR_BAD_VALUE, "with: expected a list of projectors, got %s",
                  json_excerpt(others).text);
  for (const cJSON *name = others ? others->child : NULL; name; name = name->next)
    if (!calibration_check_projector(calibration, cJSON_IsString(name) ? name->valuestring : "",
                                     error))
      return REFUSE_IN(error, "with");
  return check_choice(json_text(code, "kind", ""), code_kinds, "kind", error) &&
         check_range(code, "index", CODE_INDEX_LIMIT, true, error) &&
         check_range(code, "level", 1, false, error);
}

static cJSON *describe(const char *name, const char *projector) {
  cJSON *message = json_message("pattern");
  cJSON_AddStringToObject(message, "name", name);
  cJSON_AddStringToObject(message, "projector", projector);
  return message;
}

cJSON *pattern_none(void) {
  return describe("none", "");
}

static void add_code(cJSON *message, const cJSON *given) {
  cJSON *code = cJSON_AddObjectToObject(message, "code");
  const cJSON *others = json_get(given, "with");
  cJSON_AddStringToObject(code, "kind", json_text(given, "kind", ""));
  cJSON_AddNumberToObject(code, "index", json_number(given, "index", 0));
  cJSON_AddNumberToObject(code, "level", json_number(given, "level", 1));
  if (others)
    cJSON_AddItemToObject(code, "with", cJSON_Duplicate(others, true));
}

static bool read_point(const cJSON *place, double point[2], struct error *error) {
  return (json_to_numbers(place, point, 2) && SMALLER(point[0], point[1]) >= -10 &&
          LARGER(point[0], point[1]) <= 10) ||
         REFUSE(error, ERROR_BAD_VALUE, "point: expected two numbers within ±10, got %s",
                json_excerpt(place).text);
}

cJSON *pattern_message(const struct calibration *calibration, const struct event *event,
                       struct error *error) {
  const char *projector = event->projector ? event->projector : "";
  bool is_code = !strcmp(event->name, "code");
  double point[2];
  if ((projector[0] && !calibration_check_projector(calibration, projector, error)) ||
      (event->value && !read_point(event->value, point, error)) ||
      !check_choice(event->name, pattern_names, "pattern", error))
    return NULL;
  if (is_code && !check_code(calibration, event->code, error)) {
    error_locate(error, "code");
    return NULL;
  }
  cJSON *message = describe(event->name, projector);
  if (event->value)
    cJSON_AddItemToObject(message, "point", cJSON_CreateDoubleArray(point, 2));
  if (is_code)
    add_code(message, event->code);
  return message;
}
