#include "server/inputs/osc_query.h"

#include "protocol/support/memory.h"
#include "server/inputs/osc_packet.h"

#include <stdio.h>
#include <string.h>

enum access { NO_VALUE = 0, WRITE_ONLY = 2, READ_AND_WRITE = 3 };

// With `make`, it adds the nodes on the way that are missing.
static cJSON *node_at(cJSON *node, const char *path, bool make) {
  for (const char *at = path; node && *(at += strspn(at, "/")); at += strcspn(at, "/")) {
    char name[2 * NAME_CAPACITY], full_path[512];
    int length = (int)strcspn(at, "/");
    snprintf(name, sizeof name, "%.*s", length, at);
    snprintf(full_path, sizeof full_path, "%.*s", (int)(at - path) + length, path);
    cJSON *child = json_get(json_get(node, "CONTENTS"), name);
    if (!child && make) {
      child = json_branch(json_branch(node, "CONTENTS"), name);
      cJSON_AddStringToObject(child, "FULL_PATH", full_path);
      cJSON_AddNumberToObject(child, "ACCESS", NO_VALUE);
    }
    node = child;
  }
  return node;
}

static cJSON *add_method(cJSON *root, const char *path, const char *types, const char *help,
                         enum access access) {
  cJSON *node = node_at(root, path, true);
  json_put(node, "TYPE", cJSON_CreateString(types));
  json_put(node, "DESCRIPTION", cJSON_CreateString(help));
  json_put(node, "ACCESS", cJSON_CreateNumber(access));
  return node;
}

static cJSON *list_of(cJSON *item, int count) {
  cJSON *list = cJSON_CreateArray();
  for (int i = 0; i < count; i++)
    cJSON_AddItemToArray(list, cJSON_Duplicate(item, true));
  cJSON_Delete(item);
  return list;
}

static void set_choices(cJSON *node, cJSON *names) {
  cJSON *range = cJSON_CreateObject();
  cJSON_AddItemToObject(range, "VALS", names);
  json_put(node, "RANGE", list_of(range, 1));
}

static void add_parameter(cJSON *root, const struct scene_spec *spec, struct param_place place) {
  const struct param *param = place.param;
  if (param->type == PARAM_FILE || param->type == PARAM_POINTS)
    return;
  cJSON *value = param_to_json(param, scene_spec_values(spec, place.group));
  int count = cJSON_IsArray(value)   ? cJSON_GetArraySize(value)
              : !cJSON_IsNull(value) ? 1
              : param->most          ? param->most
                                     : 3;
  char path[256], types[4] = {0};
  snprintf(path, sizeof path, "/fieldcast/set/%s/%s", spec->groups[place.group].name, param->name);
  memset(types,
         cJSON_IsString(value)          ? 's'
         : cJSON_IsBool(value)          ? 'T'
         : param->type == PARAM_INTEGER ? 'i'
                                        : 'f',
         (size_t)SMALLER(count, 3));
  cJSON *node = add_method(root, path, types, param->help, READ_AND_WRITE);
  json_put(node, "VALUE", cJSON_IsArray(value) ? value : list_of(value, count));
  if (param->low < param->high) {
    cJSON *range = cJSON_CreateObject();
    cJSON_AddNumberToObject(range, "MIN", param->low);
    cJSON_AddNumberToObject(range, "MAX", param->high);
    json_put(node, "RANGE", list_of(range, count));
  }
  if (*param->unit)
    json_put(node, "UNIT", list_of(cJSON_CreateString(param->unit), count));
  int choice_count = 0;
  while (param->choices && param->choices[choice_count])
    choice_count++;
  if (choice_count)
    set_choices(node, cJSON_CreateStringArray(param->choices, choice_count));
}

// The arguments that must be given, and a switch's.
static void add_event(cJSON *root, const struct osc_method *method) {
  char path[64], types[16] = "";
  snprintf(path, sizeof path, "/fieldcast/%s", method->address);
  for (const char *at = method->arguments; *at && *at != '|';
       at += strcspn(at, " "), at += strspn(at, " ")) {
    const char *suffix = at + strcspn(at, ": ");
    size_t used = strlen(types);
    snprintf(types + used, sizeof types - used, "%s",
             *suffix != ':'     ? "i"
             : suffix[1] == '3' ? "fff"
                                : "s");
  }
  add_method(root, path,
             types[0]                            ? types
             : strstr(method->arguments, "| on") ? "T"
                                                 : "I",
             method->help, WRITE_ONLY);
}

static cJSON *build_tree(struct director *director) {
  cJSON *root = cJSON_CreateObject(), *scenes = cJSON_CreateArray(), *presets = cJSON_CreateArray();
  cJSON_AddStringToObject(root, "FULL_PATH", "/");
  cJSON_AddNumberToObject(root, "ACCESS", NO_VALUE);
  for (const struct osc_method *method = osc_methods; method->address; method++)
    add_event(root, method);
  const struct scene_spec *spec = director_spec(director, director->running);
  for (struct param_place place = {0}; scene_spec_next(spec, &place);)
    add_parameter(root, spec, place);
  for (int i = 0; i < director->show.scene_count; i++)
    cJSON_AddItemToArray(scenes, cJSON_CreateString(director->show.scenes[i].spec.name));
  const cJSON *sets[] = {director->show.programme.presets, director->saved_presets};
  for (size_t i = 0; i < COUNT_OF(sets); i++)
    for (const cJSON *preset = sets[i]->child; preset; preset = preset->next)
      cJSON_AddItemToArray(presets, cJSON_CreateString(preset->string));
  cJSON *scene = node_at(root, "/fieldcast/scene", false);
  set_choices(scene, scenes);
  json_put(scene, "VALUE", list_of(cJSON_CreateString(spec->name), 1));
  json_put(scene, "ACCESS", cJSON_CreateNumber(READ_AND_WRITE));
  set_choices(node_at(root, "/fieldcast/preset", false), presets);
  return root;
}

static cJSON *host_information(int osc_port) {
  static const char *const extensions[] = {"ACCESS", "VALUE", "RANGE", "DESCRIPTION", "UNIT"};
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "NAME", "Fieldcast");
  cJSON_AddNumberToObject(json, "OSC_PORT", osc_port);
  cJSON_AddStringToObject(json, "OSC_TRANSPORT", "UDP");
  for (size_t i = 0; i < COUNT_OF(extensions); i++)
    cJSON_AddTrueToObject(json_branch(json, "EXTENSIONS"), extensions[i]);
  return json;
}

cJSON *osc_query_answer(struct director *director, int osc_port, const char *path,
                        const char *query) {
  if (!strcmp(query, "HOST_INFO"))
    return host_information(osc_port);
  pthread_mutex_lock(&director->lock);
  cJSON *root = build_tree(director);
  pthread_mutex_unlock(&director->lock);
  const cJSON *node = node_at(root, path, false);
  cJSON *answer = query[0] ? NULL : cJSON_Duplicate(node, true);
  if (query[0] && json_get(node, query)) {
    answer = cJSON_CreateObject();
    json_put(answer, query, cJSON_Duplicate(json_get(node, query), true));
  }
  cJSON_Delete(root);
  return answer;
}
