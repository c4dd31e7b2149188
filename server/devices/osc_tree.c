#include "server/devices/osc_tree.h"

#include "protocol/support/memory.h"
#include "server/devices/osc_methods.h"
#include "server/devices/osc_pattern.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum access { NO_VALUE = 0, WRITE_ONLY = 2, READ_AND_WRITE = 3 };

// With `make`, it adds the nodes on the way that are missing.
static cJSON *node_at(cJSON *node, const char *path, bool make) {
  for (const char *at = path; node && *(at += strspn(at, "/")); at += strcspn(at, "/")) {
    char text[OSC_ADDRESS_CAPACITY];
    int length = (int)strcspn(at, "/");
    snprintf(text, sizeof text, "%.*s", length, at);
    cJSON *child = json_get(json_get(node, "CONTENTS"), text);
    if (!child && make) {
      child = json_branch(json_branch(node, "CONTENTS"), text);
      snprintf(text, sizeof text, "%.*s", (int)(at - path) + length, path);
      cJSON_AddStringToObject(child, "FULL_PATH", text);
      cJSON_AddNumberToObject(child, "ACCESS", NO_VALUE);
    }
    node = child;
  }
  return node;
}

const cJSON *osc_tree_find(const cJSON *root, const char *address) {
  const struct osc_method *method = osc_method_find(address);
  cJSON *node = node_at((cJSON *)root, method ? OSC_ROOT : address, false);
  return method ? node_at(node, method->address, false) : node;
}

static cJSON *list_of(cJSON *item, int count) {
  cJSON *list = cJSON_CreateArray();
  for (int i = 0; i < count; i++)
    cJSON_AddItemToArray(list, cJSON_Duplicate(item, true));
  cJSON_Delete(item);
  return list;
}

static cJSON *add_method(cJSON *root, const char *path, const char *types, const char *help,
                         enum access access) {
  cJSON *node = node_at(root, path, true);
  json_put(node, "TYPE", cJSON_CreateString(types));
  json_put(node, "DESCRIPTION", cJSON_CreateString(help));
  json_put(node, "ACCESS", cJSON_CreateNumber(access));
  return node;
}

// Takes over the value. ossia reads a switch from its type, and Chataigne from its value.
static void set_value(cJSON *node, cJSON *value) {
  if (cJSON_IsBool(value))
    json_put(node, "TYPE", cJSON_CreateString(cJSON_IsTrue(value) ? "T" : "F"));
  json_put(node, "VALUE", cJSON_IsArray(value) ? value : list_of(value, 1));
}

static void set_choices(cJSON *node, cJSON *names) {
  cJSON *range = cJSON_CreateObject();
  cJSON_AddItemToObject(range, "VALS", names);
  json_put(node, "RANGE", list_of(range, 1));
}

// ossia passes over a float's limit that is written as a whole number.
static cJSON *limit_to_json(const struct param *param, double limit) {
  char text[40];
  int length = snprintf(text, sizeof text, "%.15g", limit);
  if (param->type != PARAM_INTEGER && !strpbrk(text, ".e"))
    snprintf(text + length, sizeof text - (size_t)length, ".0");
  return cJSON_CreateRaw(text);
}

static cJSON *value_to_json(const struct param *param, const void *values) {
  cJSON *value = param_to_json(param, values);
  if (param->type != PARAM_COLOR && param->type != PARAM_RGBA)
    return value;
  char rgba[10] = "#";
  double parts[4];
  if (json_to_numbers(value, parts, 4))
    for (size_t i = 0; i < 4; i++)
      snprintf(rgba + 1 + 2 * i, 3, "%02lx", lround(parts[i] * 255));
  else
    snprintf(rgba, sizeof rgba, "%sff", value->valuestring);
  for (char *digit = rgba; *digit; digit++)
    *digit = (char)toupper(*digit);
  cJSON_Delete(value);
  return cJSON_CreateString(rgba);
}

// An object's parameter is hidden by a simulation's of the same path.
static bool can_be_set(const struct scene_spec *spec, struct param_place place) {
  for (int later = place.group + 1; later < spec->group_count; later++)
    if (!strcmp(spec->groups[later].name, spec->groups[place.group].name) &&
        params_find(spec->groups[later].table, place.param->name))
      return false;
  return place.param->type != PARAM_FILE && place.param->type != PARAM_POINTS;
}

static void add_parameter(cJSON *root, const struct scene_spec *spec, struct param_place place) {
  static const char tags[] = {[PARAM_NUMBER] = 'f', [PARAM_INTEGER] = 'i', [PARAM_SWITCH] = 'T',
                              [PARAM_CHOICE] = 's', [PARAM_VECTOR] = 'f',  [PARAM_COLOR] = 'r',
                              [PARAM_TEXT] = 's',   [PARAM_RGBA] = 'r',    [PARAM_TRIGGER] = 'I'};
  const struct param *param = place.param;
  cJSON *value = value_to_json(param, scene_spec_values(spec, place.group));
  int count = cJSON_IsArray(value)   ? cJSON_GetArraySize(value)
              : !cJSON_IsNull(value) ? 1
              : param->most          ? param->most
                                     : 3;
  char path[OSC_ADDRESS_CAPACITY], types[4] = "";
  snprintf(path, sizeof path, OSC_SET "%s/%s", spec->groups[place.group].name, param->name);
  memset(types, tags[param->type], (size_t)SMALLER(count, 3));
  bool is_button = param->type == PARAM_TRIGGER;
  cJSON *node = add_method(root, path, types, param->help, is_button ? WRITE_ONLY : READ_AND_WRITE);
  if (is_button || cJSON_IsNull(value))
    cJSON_Delete(value);
  else
    set_value(node, value);
  if (param->low < param->high) {
    cJSON *range = cJSON_CreateObject();
    json_put(range, "MIN", limit_to_json(param, param->low));
    json_put(range, "MAX", limit_to_json(param, param->high));
    json_put(node, "RANGE", list_of(range, count));
  }
  if (*param->unit)
    json_put(node, "UNIT", list_of(cJSON_CreateString(param->unit), count));
  int choice_count = 0;
  while (param->type != PARAM_TEXT && param->choices && param->choices[choice_count])
    choice_count++;
  if (choice_count)
    set_choices(node, param->choice_numbers
                          ? cJSON_CreateIntArray(param->choice_numbers, choice_count)
                          : cJSON_CreateStringArray(param->choices, choice_count));
}

static void add_event(cJSON *root, const struct osc_method *method, const cJSON *switches) {
  const cJSON *value = json_get(json_get(switches, "values"), method->row->name);
  const cJSON *choices = json_get(json_get(switches, "choices"), method->row->name);
  char path[OSC_ADDRESS_CAPACITY];
  snprintf(path, sizeof path, OSC_ROOT "/%s", method->address);
  cJSON *node = add_method(root, path, osc_method_types(method).text, method->row->help,
                           value ? READ_AND_WRITE : WRITE_ONLY);
  if (value)
    set_value(node, cJSON_Duplicate(value, true));
  if (choices)
    set_choices(node, cJSON_Duplicate(choices, true));
}

// From a copy, so that the next tick does not wait for it.
cJSON *osc_tree_build(struct director *director) {
  struct scene_spec spec;
  director_copy_running(director, &spec);
  cJSON *switches = director_switches(director);

  cJSON *root = cJSON_CreateObject();
  cJSON_AddStringToObject(root, "FULL_PATH", "/");
  cJSON_AddNumberToObject(root, "ACCESS", NO_VALUE);
  for (const struct osc_method *method = osc_methods(); method->row; method++)
    add_event(root, method, switches);
  for (struct param_place place = {0}; scene_spec_next(&spec, &place);)
    if (can_be_set(&spec, place))
      add_parameter(root, &spec, place);
  cJSON_Delete(switches);
  scene_spec_free(&spec);
  return root;
}

void osc_tree_list_parameters(struct director *director, struct bytes *names) {
  struct scene_spec spec;
  director_copy_wanted(director, &spec);
  for (struct param_place place = {0}; scene_spec_next(&spec, &place);) {
    if (can_be_set(&spec, place)) {
      bytes_print(names, "%s/%s", spec.groups[place.group].name, place.param->name);
      bytes_append_number(names, 0, 1);
    }
  }
  scene_spec_free(&spec);
}
