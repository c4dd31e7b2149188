#include "sim/engine/scene_spec.h"

#include "protocol/support/choices.h"
#include "protocol/support/shared.h"
#include "protocol/support/text.h"
#include "sim/engine/look.h"
#include "sim/engine/object.h"
#include "sim/engine/simulation.h"
#include "sim/shapes/shape.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

static int add_group(struct scene_spec *spec, const char *name, const struct param_table *table) {
  assert(spec->group_count < GROUP_LIMIT);
  struct param_group *group = &spec->groups[spec->group_count];
  *group = (struct param_group){.table = table, .offset = spec->values.size};
  text_copy(group->name, sizeof group->name, name);
  params_set_initial(table, bytes_extend(&spec->values, (table->struct_size + 15) / 16 * 16));
  return spec->group_count++;
}

void scene_spec_init(struct scene_spec *spec, const char *name) {
  memset(spec, 0, sizeof *spec);
  text_copy(spec->name, sizeof spec->name, name);
  text_copy(spec->title, sizeof spec->title, name);
  add_group(spec, "look", &look_table);
}

void scene_spec_copy(struct scene_spec *copy, const struct scene_spec *spec) {
  *copy = *spec;
  copy->values = (struct bytes){0};
  bytes_append(&copy->values, spec->values.data, spec->values.size);
  for (int g = 0; g < spec->group_count; g++)
    shared_retain(spec->groups[g].code);
}

void scene_spec_free(struct scene_spec *spec) {
  bytes_free(&spec->values);
  for (int g = 0; g < spec->group_count; g++)
    SHARED_ASSIGN(&spec->groups[g].code, NULL);
}

struct object_spec *scene_spec_add_object(struct scene_spec *spec, const char *name,
                                          const struct shape_type *shape) {
  assert(spec->object_count < OBJECT_LIMIT);
  struct object_spec *object = &spec->objects[spec->object_count++];
  *object = (struct object_spec){add_group(spec, name, &object_table), shape};
  if (shape)
    add_group(spec, name, &shape->params);
  return object;
}

struct simulation_spec *scene_spec_add_simulation(struct scene_spec *spec, const char *name,
                                                  const struct simulation_type *type) {
  assert(spec->simulation_count < SIMULATION_LIMIT);
  struct simulation_spec *simulation = &spec->simulations[spec->simulation_count++];
  *simulation = (struct simulation_spec){add_group(spec, name, type->params), type};
  if (type->code)
    memset(bytes_extend(&spec->values, USER_VALUES_SIZE), 0, USER_VALUES_SIZE);
  return simulation;
}

static void keep_values(const struct user_code *from, const void *old, const struct user_code *to,
                        void *values) {
  void *initial = allocate(1, from->table.struct_size);
  params_set_initial(&from->table, initial);
  for (size_t i = from->first_own_row; i < from->table.count; i++) {
    const struct param *before = &from->table.rows[i], *now = params_find(&to->table, before->name);
    if (!now || now->type != before->type || param_equal(before, old, initial))
      continue;
    cJSON *value = param_to_json(before, old);
    param_read(now, values, value, NULL, &(struct error){0});
    cJSON_Delete(value);
  }
  free(initial);
}

bool scene_spec_read_code(struct scene_spec *spec, const struct simulation_spec *simulation,
                          const struct embedded_file *embedded, struct error *error) {
  const struct param_table *base = simulation->type->params;
  struct param_group *group = &spec->groups[simulation->group];
  char *values = scene_spec_values(spec, simulation->group);
  struct user_code_request request = {values + params_find(base, USER_CODE_PARAM)->offset, base,
                                      embedded};
  if (!request.path[0])
    return REFUSE(error, ERROR_MISSING_FIELD, "a %s needs a \"" USER_CODE_PARAM "\"",
                  simulation->type->name);
  const struct user_code *code = simulation->type->code->read(&request, error);
  if (!code)
    return false;
  assert(code->table.struct_size == user_values_offset(base) + USER_VALUES_SIZE);
  void *old = duplicate(values, 1, code->table.struct_size);
  params_set_initial(&code->table, values);
  memcpy(values, old, base->struct_size);
  if (group->code)
    keep_values(group->code, old, code, values);
  free(old);
  shared_release(group->code);
  group->code = code;
  group->table = &code->table;
  return true;
}

bool scene_spec_names_code(const struct scene_spec *spec, struct param_place place) {
  return spec->groups[place.group].code && !strcmp(place.param->name, USER_CODE_PARAM);
}

bool scene_spec_find_object(const struct scene_spec *spec, const char *name, int *index,
                            struct error *error) {
  struct choices choices = {.given = name};
  for (*index = 0; *index < spec->object_count; ++*index) {
    const char *candidate = spec->groups[spec->objects[*index].group].name;
    if (!strcmp(name, candidate))
      return true;
    choices_add(&choices, candidate);
  }
  return REFUSE_CHOICE(&choices, "object", error);
}

static void explain_path(const struct scene_spec *spec, const char *owner, const char *row,
                         struct error *error) {
  struct choices owners = {.given = owner}, rows = {.given = row};
  bool owner_exists = false;
  for (int g = spec->group_count - 1; g >= 0; g--) {
    const struct param_group *group = &spec->groups[g];
    if (g == 0 || strcmp(group->name, group[-1].name) != 0)
      choices_add(&owners, group->name);
    if (strcmp(group->name, owner) != 0)
      continue;
    owner_exists = true;
    for (size_t i = 0; i < group->table->count; i++)
      choices_add(&rows, group->table->rows[i].name);
  }
  if (owner_exists)
    choices_explain(&rows, "parameter", error);
  else
    choices_explain(&owners, "simulation or object", error);
}

bool scene_spec_find(const struct scene_spec *spec, const char *path, struct param_place *place,
                     struct error *error) {
  const char *dot = strrchr(path, '.');
  if (!dot)
    return REFUSE(error, ERROR_UNKNOWN_NAME, "\"%.80s\" is not a path such as ripples.speed", path);
  char owner[2 * NAME_CAPACITY];
  snprintf(owner, sizeof owner, "%.*s", (int)(dot - path), path);
  // Backwards, so that a simulation wins over an object of the same name.
  for (place->group = spec->group_count - 1; place->group >= 0; place->group--) {
    const struct param_group *group = &spec->groups[place->group];
    place->param = strcmp(group->name, owner) ? NULL : params_find(group->table, dot + 1);
    if (place->param)
      return true;
  }
  explain_path(spec, owner, dot + 1, error);
  return false;
}

bool scene_spec_set_text(struct scene_spec *spec, const char *path, const char *text,
                         struct error *error) {
  struct param_place place;
  if (!scene_spec_find(spec, path, &place, error))
    return false;
  cJSON *json = param_text_to_json(place.param, text);
  bool ok = param_read(place.param, scene_spec_values(spec, place.group), json, NULL, error);
  cJSON_Delete(json);
  if (!ok || !scene_spec_names_code(spec, place))
    return ok;
  const struct simulation_spec *simulation = spec->simulations;
  while (simulation->group != place.group)
    simulation++;
  return scene_spec_read_code(spec, simulation, NULL, error);
}

bool scene_spec_next(const struct scene_spec *spec, struct param_place *place) {
  size_t row =
      place->param ? (size_t)(place->param - spec->groups[place->group].table->rows) + 1 : 0;
  for (; place->group < spec->group_count; place->group++, row = 0) {
    const struct param_table *table = spec->groups[place->group].table;
    if (row < table->count) {
      place->param = &table->rows[row];
      return true;
    }
  }
  return false;
}

// By name, since an edited file's rows may have moved. NULL if the other spec has no such value.
static const void *value_in(const struct scene_spec *other, const struct scene_spec *spec,
                            struct param_place place) {
  const struct param_table *table = other->groups[place.group].table;
  const struct param *param = table == spec->groups[place.group].table
                                  ? place.param
                                  : params_find(table, place.param->name);
  return param && param->type == place.param->type
             ? (char *)scene_spec_values(other, place.group) + param->offset
             : NULL;
}

static bool same_in(const struct scene_spec *other, const struct scene_spec *spec,
                    struct param_place place) {
  const void *theirs = value_in(other, spec, place);
  return theirs && !memcmp(theirs, value_in(spec, spec, place), param_size(place.param));
}

// An image input that names nothing may come and go.
static bool rebuilds_are_in(const struct scene_spec *other, const struct scene_spec *spec) {
  for (struct param_place place = {0}; scene_spec_next(spec, &place);) {
    if (!place.param->rebuild || same_in(other, spec, place))
      continue;
    const char *own = value_in(spec, spec, place);
    if (place.param->type != PARAM_FILE || own[0] || value_in(other, spec, place))
      return false;
  }
  return true;
}

static bool groups_alike(const struct param_group *a, const struct param_group *b) {
  return !strcmp(a->name, b->name) &&
         (a->code && b->code ? a->code->layout == b->code->layout : a->table == b->table);
}

bool scene_spec_builds_alike(const struct scene_spec *a, const struct scene_spec *b) {
  bool alike =
      a->group_count == b->group_count && !strcmp(a->name, b->name) && !strcmp(a->title, b->title);
  for (int g = 0; alike && g < a->group_count; g++)
    alike = groups_alike(&a->groups[g], &b->groups[g]);
  for (int i = 0; alike && i < a->simulation_count; i++)
    alike = a->simulations[i].type == b->simulations[i].type &&
            a->simulations[i].on_count == b->simulations[i].on_count &&
            !memcmp(a->simulations[i].on, b->simulations[i].on, sizeof a->simulations[i].on);
  return alike && rebuilds_are_in(a, b) && rebuilds_are_in(b, a);
}

cJSON *scene_spec_values_to_json(const struct scene_spec *spec, const struct scene_spec *base) {
  cJSON *json = cJSON_CreateObject();
  for (struct param_place place = {0}; scene_spec_next(spec, &place);) {
    const void *values = scene_spec_values(spec, place.group);
    if (place.param->type == PARAM_FILE || (base && same_in(base, spec, place)))
      continue;
    char path[2 * NAME_CAPACITY];
    snprintf(path, sizeof path, "%s.%s", spec->groups[place.group].name, place.param->name);
    cJSON_DeleteItemFromObjectCaseSensitive(json, path);
    cJSON_AddItemToObject(json, path, param_to_json(place.param, values));
  }
  return json;
}
