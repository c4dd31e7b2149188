// What a scene is made of, and the value of every parameter: plain data, with no GPU behind it.
#pragma once

#include "protocol/events/event.h"
#include "sim/params/user_code.h"

enum {
  OBJECT_LIMIT = 64,
  SIMULATION_LIMIT = 16,
  GROUP_LIMIT = 2 * OBJECT_LIMIT + SIMULATION_LIMIT + 1,
};

// The values of one table. A parameter's path is "group.row". An object with a shape has two
// groups of one name. Group 0 is the look.
struct param_group {
  char name[NAME_CAPACITY];
  const struct param_table *table;
  size_t offset;                // into the spec's values
  const struct user_code *code; // of a simulation that runs a user's file, whose table it then has
};

struct object_spec {
  int group;
  const struct shape_type *shape; // or NULL; its group follows the object's
};

struct simulation_spec {
  int group;
  const struct simulation_type *type;
  int on[OBJECT_LIMIT];
  int on_count;
};

struct scene_spec {
  char name[NAME_CAPACITY], title[2 * NAME_CAPACITY];
  struct param_group groups[GROUP_LIMIT];
  struct object_spec objects[OBJECT_LIMIT];
  struct simulation_spec simulations[SIMULATION_LIMIT];
  int group_count, object_count, simulation_count;
  struct bytes values;
};

// One parameter of a spec, or of any copy of it.
struct param_place {
  int group;
  const struct param *param;
};

void scene_spec_init(struct scene_spec *spec, const char *name);
void scene_spec_copy(struct scene_spec *copy, const struct scene_spec *spec);
void scene_spec_free(struct scene_spec *spec);

// The caller checks the limits. Both start with initial values, and may move the spec's values.
struct object_spec *scene_spec_add_object(struct scene_spec *spec, const char *name,
                                          const struct shape_type *shape);
struct simulation_spec *scene_spec_add_simulation(struct scene_spec *spec, const char *name,
                                                  const struct simulation_type *type);

// Reads the file that a simulation with `code` hooks names, and gives its group that file's
// parameters too. They keep what they had been set to for an earlier file, where that still fits.
bool scene_spec_read_code(struct scene_spec *spec, const struct simulation_spec *simulation,
                          const struct embedded_file *embedded, struct error *error);

// Whether the parameter names the file of such a simulation.
bool scene_spec_names_code(const struct scene_spec *spec, struct param_place place);

static inline void *scene_spec_values(const struct scene_spec *spec, int group) {
  return spec->values.data + spec->groups[group].offset;
}

bool scene_spec_find_object(const struct scene_spec *spec, const char *name, int *index,
                            struct error *error);
bool scene_spec_find(const struct scene_spec *spec, const char *path, struct param_place *place,
                     struct error *error);

// Sets a parameter from text as typed after --set.
bool scene_spec_set_text(struct scene_spec *spec, const char *path, const char *text,
                         struct error *error);

// Steps `place`, which starts as zero, through all parameters. False after the last.
bool scene_spec_next(const struct scene_spec *spec, struct param_place *place);

// Whether they differ in live values and users' code at most, so that a scene loaded from one can
// take up the other.
bool scene_spec_builds_alike(const struct scene_spec *a, const struct scene_spec *b);

// {PATH: value} for all but files. With `base`, only for those that differ from it.
cJSON *scene_spec_values_to_json(const struct scene_spec *spec, const struct scene_spec *base);
