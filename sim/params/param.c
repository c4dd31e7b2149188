#include "sim/params/param.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
  const char *name;
  size_t size;
  int fadeable;
} types[] = {
    [PARAM_NUMBER] = {"number", sizeof(double), 1},
    [PARAM_INTEGER] = {"integer", sizeof(int)},
    [PARAM_SWITCH] = {"switch", sizeof(bool)},
    [PARAM_CHOICE] = {"choice", sizeof(int)},
    [PARAM_VECTOR] = {"vector", sizeof(struct param_vector), 3},
    [PARAM_COLOR] = {"color", sizeof(double[3]), 3},
    [PARAM_TEXT] = {"text", sizeof(param_text)},
    [PARAM_FILE] = {"file", sizeof(param_text)},
    [PARAM_POINTS] = {"points", sizeof(struct param_points)},
    [PARAM_RGBA] = {"rgba", sizeof(double[4]), 4},
    [PARAM_TRIGGER] = {"trigger", sizeof(bool)},
};

union value {
  double number, color[4];
  int integer;
  bool on;
  struct param_vector vector;
  param_text text;
  struct param_points points;
};

static int fewest_numbers(const struct param *param) {
  return param->fewest ? param->fewest : 3;
}

static int most_numbers(const struct param *param) {
  return param->most ? param->most : 3;
}

static bool in_range(const struct param *param, const double *numbers, int count) {
  for (int i = 0; i < count; i++)
    if (!(numbers[i] >= param->low && numbers[i] <= param->high))
      return false;
  return true;
}

static bool refuse_numbers(const struct param *param, const char *what, const cJSON *json,
                           struct error *error) {
  const char *unit = param->unit ? param->unit : "";
  return REFUSE(error, ERROR_BAD_VALUE, "expected %s from %.10g to %.10g%s%s, got %s", what,
                param->low, param->high, *unit ? " " : "", unit, json_excerpt(json).text);
}

static bool read_vector(const struct param *param, const cJSON *json, struct param_vector *vector,
                        struct error *error) {
  if (cJSON_IsNull(json) && !param->initial)
    return true;
  int fewest = fewest_numbers(param), most = most_numbers(param);
  vector->count = cJSON_IsNumber(json) ? 1 : cJSON_GetArraySize(json);
  vector->value[0] = json->valuedouble;
  if (vector->count >= fewest && vector->count <= most &&
      (cJSON_IsNumber(json) || json_to_numbers(json, vector->value, vector->count)) &&
      in_range(param, vector->value, vector->count)) {
    if (vector->count == 1)
      vector->value[1] = vector->value[2] = vector->value[0];
    return true;
  }
  char what[48];
  snprintf(what, sizeof what, fewest == most ? "a list of %d numbers" : "%d to %d numbers", fewest,
           most);
  return refuse_numbers(param, what, json, error);
}

static bool read_points(const struct param *param, const cJSON *json, struct param_points *points,
                        struct error *error) {
  bool ok = cJSON_IsArray(json) && cJSON_GetArraySize(json) <= PARAM_POINT_LIMIT;
  for (const cJSON *item = json->child; ok && item; item = item->next) {
    double *point = points->value[points->count++];
    ok = json_to_numbers(item, point, 3) && in_range(param, point, 3);
  }
  return ok || refuse_numbers(param, "a list of up to 64 points [x, y, z]", json, error);
}

static bool read_choice(const struct param *param, const cJSON *json, int *index,
                        struct error *error) {
  struct json_excerpt excerpt = json_excerpt(json);
  struct choices choices = {.given = cJSON_IsString(json) ? json->valuestring : excerpt.text};
  for (*index = 0; param->choices[*index]; ++*index) {
    if (!strcmp(choices.given, param->choices[*index]))
      return true;
    choices_add(&choices, param->choices[*index]);
  }
  choices_explain(&choices, param->name, error);
  error->code = ERROR_BAD_VALUE;
  return false;
}

static int find_label(const struct param *param, const char *text) {
  for (int i = 0; param->choice_numbers && param->choices[i]; i++)
    if (!strcmp(param->choices[i], text))
      return i;
  return -1;
}

static bool read_numbered_choice(const struct param *param, const cJSON *json, int *number,
                                 struct error *error) {
  int labelled = cJSON_IsString(json) ? find_label(param, json->valuestring) : -1;
  struct bytes allowed = {0};
  bool found = false;
  for (int i = 0; !found && param->choices[i]; i++) {
    *number = param->choice_numbers[i];
    found = i == labelled || (cJSON_IsNumber(json) && json->valuedouble == *number);
    bytes_print(&allowed, "%s%d (%s)", i ? ", " : "", *number, param->choices[i]);
  }
  if (!found)
    error_set(error, ERROR_BAD_VALUE, "expected one of %.800s, got %s", (char *)allowed.data,
              json_excerpt(json).text);
  bytes_free(&allowed);
  return found;
}

// Numbers stay as they were given, since a shader may take them for more than a colour.
static bool read_rgba(const cJSON *json, double rgba[4], struct error *error) {
  if (!json_to_color(json, rgba, error))
    return false;
  rgba[3] = 1;
  if (!cJSON_IsString(json))
    return json_to_numbers(json, rgba, cJSON_GetArraySize(json));
  const char *digits = json->valuestring + (json->valuestring[0] == '#');
  if (digits[6])
    rgba[3] = (double)strtoul(digits + 6, NULL, 16) / 255;
  return true;
}

bool param_names_simulation(const char *text) {
  return text[0] && !strpbrk(text, "./\\");
}

// A list, or words with commas between, which is how it is kept.
static bool read_words(const struct param *param, const cJSON *json, param_text text,
                       struct error *error) {
  bool is_list = cJSON_IsArray(json), ok = !is_list || json->child;
  struct bytes given = {0};
  for (const cJSON *item = is_list ? json->child : json; item; item = is_list ? item->next : NULL) {
    ok &= cJSON_IsString(item);
    bytes_print(&given, "%s,", ok ? item->valuestring : "");
  }
  if (!ok || given.size >= sizeof(param_text))
    ok = REFUSE(error, ERROR_BAD_VALUE, "expected a list such as [\"%s\"], got %s",
                param->choices[0], json_excerpt(json).text);
  size_t used = 0;
  char *rest = NULL;
  for (char *word = ok ? strtok_r((char *)given.data, ", ", &rest) : NULL; ok && word;
       word = strtok_r(NULL, ", ", &rest)) {
    ok = read_choice(param, &(cJSON){.type = cJSON_String, .valuestring = word}, &(int){0}, error);
    used += (size_t)snprintf(text + used, sizeof(param_text) - used, "%s%s", used ? "," : "", word);
  }
  bytes_free(&given);
  return ok;
}

static bool read_text(const struct param *param, const cJSON *json, const char *beside,
                      param_text text, struct error *error) {
  param_text given;
  if (!cJSON_IsString(json) || !text_copy(given, sizeof given, json->valuestring))
    return REFUSE(error, ERROR_BAD_VALUE, "expected text of at most %zu bytes, got %s",
                  sizeof given - 1, json_excerpt(json).text);
  bool is_path = param->type == PARAM_FILE && given[0] &&
                 !(param->or_simulation && param_names_simulation(given));
  // Shows written on Windows part their paths with backslashes.
  for (char *slash = given; is_path && beside && (slash = strchr(slash, '\\'));)
    *slash = '/';
  return path_resolve(text, is_path ? beside : NULL, given, error);
}

static bool read_value(const struct param *param, const cJSON *json, const char *beside,
                       union value *value, struct error *error) {
  double number = json->valuedouble;
  bool fits = cJSON_IsNumber(json) && in_range(param, &number, 1);
  switch (param->type) {
  case PARAM_NUMBER:
    value->number = number;
    return fits || refuse_numbers(param, "a number", json, error);
  case PARAM_INTEGER:
    if (param->choice_numbers)
      return read_numbered_choice(param, json, &value->integer, error);
    value->integer = fits ? (int)number : 0;
    return (fits && value->integer == number) ||
           refuse_numbers(param, "a whole number", json, error);
  case PARAM_TRIGGER:
  case PARAM_SWITCH: // controllers send 0 and 1
    value->on = cJSON_IsTrue(json) || (cJSON_IsNumber(json) && number == 1);
    return value->on || cJSON_IsFalse(json) || (cJSON_IsNumber(json) && number == 0) ||
           REFUSE(error, ERROR_BAD_VALUE, "expected true or false, got %s",
                  json_excerpt(json).text);
  case PARAM_CHOICE:
    return read_choice(param, json, &value->integer, error);
  case PARAM_VECTOR:
    return read_vector(param, json, &value->vector, error);
  case PARAM_COLOR:
    return json_to_color(json, value->color, error);
  case PARAM_RGBA:
    return read_rgba(json, value->color, error);
  case PARAM_POINTS:
    return read_points(param, json, &value->points, error);
  default:
    return param->choices ? read_words(param, json, value->text, error)
                          : read_text(param, json, beside, value->text, error);
  }
}

bool param_read(const struct param *param, void *values, const cJSON *json, const char *beside,
                struct error *error) {
  union value value;
  memset(&value, 0, sizeof value); // all of it, so that equal values have equal bytes
  if (!read_value(param, json, beside, &value, error))
    return false;
  memcpy((char *)values + param->offset, &value, param_size(param));
  return true;
}

cJSON *param_text_to_json(const struct param *param, const char *text) {
  struct json_document document;
  struct error ignored;
  struct bytes written = {0};
  bool is_color = param->type == PARAM_COLOR || param->type == PARAM_RGBA;
  bool bare_list = (param->type == PARAM_VECTOR || is_color) && text[0] != '[' && strchr(text, ',');
  bytes_print(&written, bare_list ? "[%s]" : "%s", text);
  bool is_text = param->type == PARAM_TEXT || param->type == PARAM_FILE ||
                 (is_color && !strchr(text, ',')); // 112233 is no number
  cJSON *json = NULL;
  if (!is_text && json_parse(&document, NULL, written.data, written.size, &ignored)) {
    json = cJSON_Duplicate(document.root, true);
    json_free(&document);
  }
  bytes_free(&written);
  return json ? json : cJSON_CreateString(text);
}

void params_set_initial(const struct param_table *table, void *values) {
  memset(values, 0, table->struct_size);
  for (size_t i = 0; i < table->count; i++) {
    const struct param *param = &table->rows[i];
    if (!param->initial)
      continue;
    struct error error;
    cJSON *json = param_text_to_json(param, param->initial);
    bool initial_value_is_valid = param_read(param, values, json, NULL, &error);
    assert(initial_value_is_valid);
    cJSON_Delete(json);
  }
}

const struct param *params_find(const struct param_table *table, const char *name) {
  for (size_t i = 0; i < table->count; i++)
    if (!strcmp(table->rows[i].name, name))
      return &table->rows[i];
  return NULL;
}

static cJSON *color_to_json(const double rgb[3]) {
  char text[8];
  snprintf(text, sizeof text, "#%02lx%02lx%02lx", lround(rgb[0] * 255), lround(rgb[1] * 255),
           lround(rgb[2] * 255));
  return cJSON_CreateString(text);
}

cJSON *param_to_json(const struct param *param, const void *values) {
  union value value;
  memcpy(&value, (const char *)values + param->offset, param_size(param));
  switch (param->type) {
  case PARAM_NUMBER:
    return cJSON_CreateNumber(value.number);
  case PARAM_INTEGER:
    return cJSON_CreateNumber(value.integer);
  case PARAM_SWITCH:
    return cJSON_CreateBool(value.on);
  case PARAM_TRIGGER: // so that no preset or saved state presses it
    return cJSON_CreateFalse();
  case PARAM_RGBA:
    return cJSON_CreateDoubleArray(value.color, 4);
  case PARAM_CHOICE:
    return cJSON_CreateString(param->choices[value.integer]);
  case PARAM_COLOR:
    return color_to_json(value.color);
  case PARAM_VECTOR:
    if (value.vector.count < 2)
      return value.vector.count ? cJSON_CreateNumber(value.vector.value[0]) : cJSON_CreateNull();
    return cJSON_CreateDoubleArray(value.vector.value, value.vector.count);
  case PARAM_POINTS: {
    cJSON *list = cJSON_CreateArray();
    for (int i = 0; i < value.points.count; i++)
      cJSON_AddItemToArray(list, cJSON_CreateDoubleArray(value.points.value[i], 3));
    return list;
  }
  default:
    return cJSON_CreateString(value.text);
  }
}

size_t param_size(const struct param *param) {
  return types[param->type].size;
}

void param_copy(const struct param *param, void *to, const void *from) {
  memcpy((char *)to + param->offset, (const char *)from + param->offset, param_size(param));
}

bool param_equal(const struct param *param, const void *a, const void *b) {
  return !memcmp((const char *)a + param->offset, (const char *)b + param->offset,
                 param_size(param));
}

int param_fadeable_count(const struct param *param) {
  return param->rebuild ? 0 : types[param->type].fadeable;
}

cJSON *param_describe(const struct param *param) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "name", param->name);
  cJSON_AddStringToObject(json, "type", types[param->type].name);
  cJSON_AddStringToObject(json, "unit", param->unit);
  cJSON_AddStringToObject(json, "help", param->help);
  cJSON_AddBoolToObject(json, "rebuild", param->rebuild);
  cJSON_AddItemToObject(json, "default",
                        param->initial ? param_text_to_json(param, param->initial)
                                       : cJSON_CreateNull());
  if (param->low < param->high) {
    cJSON_AddNumberToObject(json, "min", param->low);
    cJSON_AddNumberToObject(json, "max", param->high);
  }
  if (param->type == PARAM_VECTOR) {
    cJSON_AddNumberToObject(json, "fewest", fewest_numbers(param));
    cJSON_AddNumberToObject(json, "most", most_numbers(param));
  }
  if (param->label)
    cJSON_AddStringToObject(json, "label", param->label);
  cJSON *numbers = param->choice_numbers ? cJSON_AddArrayToObject(json, "numbers") : NULL;
  for (int i = 0; numbers && param->choices[i]; i++)
    cJSON_AddItemToArray(numbers, cJSON_CreateNumber(param->choice_numbers[i]));
  cJSON *choices = param->choices ? cJSON_AddArrayToObject(json, "choices") : NULL;
  for (int i = 0; choices && param->choices[i]; i++)
    cJSON_AddItemToArray(choices, cJSON_CreateString(param->choices[i]));
  return json;
}
