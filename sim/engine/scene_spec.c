#include "sim/engine/scene_spec.h"

#include "protocol/support/choices.h"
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
}

void scene_spec_free(struct scene_spec *spec) {
  bytes_free(&spec->values);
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
  return simulation;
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

static bool explain_path(const struct scene_spec *spec, const char *owner, const char *row,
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
    return REFUSE_CHOICE(&rows, "parameter", error);
  return REFUSE_CHOICE(&owners, "simulation or object", error);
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
  return explain_path(spec, owner, dot + 1, error);
}

bool scene_spec_set_text(struct scene_spec *spec, const char *path, const char *text,
                         struct error *error) {
  struct param_place place;
  if (!scene_spec_find(spec, path, &place, error))
    return false;
  cJSON *json = param_text_to_json(place.param, text);
  bool ok = param_read(place.param, scene_spec_values(spec, place.group), json, NULL, error);
  cJSON_Delete(json);
  return ok;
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

bool scene_spec_builds_alike(const struct scene_spec *a, const struct scene_spec *b) {
  bool alike =
      a->group_count == b->group_count && !strcmp(a->name, b->name) && !strcmp(a->title, b->title);
  for (int g = 0; alike && g < a->group_count; g++)
    alike =
        a->groups[g].table == b->groups[g].table && !strcmp(a->groups[g].name, b->groups[g].name);
  for (int i = 0; alike && i < a->simulation_count; i++)
    alike = a->simulations[i].on_count == b->simulations[i].on_count &&
            !memcmp(a->simulations[i].on, b->simulations[i].on, sizeof a->simulations[i].on);
  for (struct param_place place = {0}; alike && scene_spec_next(a, &place);)
    alike = !place.param->rebuild || param_equal(place.param, scene_spec_values(a, place.group),
                                                 scene_spec_values(b, place.group));
  return alike;
}

cJSON *scene_spec_values_to_json(const struct scene_spec *spec, const struct scene_spec *base) {
  cJSON *json = cJSON_CreateObject();
  for (struct param_place place = {0}; scene_spec_next(spec, &place);) {
    const void *values = scene_spec_values(spec, place.group);
    if (place.param->type == PARAM_FILE ||
        (base && param_equal(place.param, values, scene_spec_values(base, place.group))))
      continue;
    char path[2 * NAME_CAPACITY];
    snprintf(path, sizeof path, "%s.%s", spec->groups[place.group].name, place.param->name);
    cJSON_DeleteItemFromObjectCaseSensitive(json, path);
    cJSON_AddItemToObject(json, path, param_to_json(place.param, values));
  }
  return json;
}
