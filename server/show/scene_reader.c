#include "server/show/scene_reader.h"

#include "protocol/support/text.h"
#include "server/show/fingerprint.h"
#include "server/show/room_scope.h"
#include "sim/engine/simulation.h"
#include "sim/params/reading.h"
#include "sim/shapes/shape.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static struct table_target group_target(const struct scene_spec *spec, int group,
                                        const struct formula_scope *scope) {
  return (struct table_target){spec->groups[group].table, scene_spec_values(spec, group), scope};
}

extern const struct embedded_file embedded_show[];

// An embedded scene's files are embedded too. Its name is then the table's own string.
static const struct embedded_file *embedded_beside(const struct json_document *document) {
  for (const struct embedded_file *file = embedded_show; file->path; file++)
    if (file->path == document->name)
      return embedded_show;
  return NULL;
}

// Now, while the line is known, rather than when the scene's turn comes in the middle of a show.
static bool check_file(const struct json_document *document, const cJSON *json,
                       const struct param *param, const void *values, struct error *error) {
  const char *path = (const char *)values + param->offset;
  return param->type != PARAM_FILE || !path[0] ||
         (param->or_simulation && param_names_simulation(path)) || embedded_beside(document) ||
         !access(path, R_OK) ||
         REFUSE_AT(document, json, error, ERROR_NOT_FOUND, "cannot read %s: %s", path,
                   strerror(errno));
}

static bool check_files(const struct json_document *document, const cJSON *json,
                        struct table_target target, struct error *error) {
  for (size_t i = 0; i < target.table->count; i++) {
    const struct param *param = &target.table->rows[i];
    if (!check_file(document, json_get(json, param->name), param, target.values, error))
      return false;
  }
  return true;
}

static bool read_object(struct scene_spec *spec, const struct formula_scope *scope,
                        const struct json_document *document, const cJSON *json,
                        struct error *error) {
  static const char *const keys[] = {"shape", NULL};
  const cJSON *shape_name = json_get(json, "shape");
  if (shape_name && !expect_text(document, shape_name, error))
    return false;
  const struct shape_type *shape =
      shape_name ? shape_type_find(shape_name->valuestring, error) : NULL;
  if (shape_name && !shape)
    return REFUSE_HERE(document, shape_name, error);
  int group = scene_spec_add_object(spec, json->string, shape)->group;
  struct table_target targets[] = {group_target(spec, group, scope),
                                   group_target(spec, group + !!shape, scope)};
  if (!read_members(document, json, keys, targets, shape ? 2 : 1, error))
    return false;
  const struct object_params *params = targets[0].values;
  if (!!shape + !!params->model[0] + !!params->terrain[0] != 1)
    return REFUSE_AT(document, json, error, ERROR_MISSING_FIELD,
                     "an object has exactly one of \"model\", \"terrain\" and \"shape\"");
  return check_files(document, json, targets[0], error);
}

static bool read_object_name(const struct scene_spec *spec, const struct json_document *document,
                             const cJSON *name, int *index, struct error *error) {
  return expect_text(document, name, error) &&
         (scene_spec_find_object(spec, name->valuestring, index, error) ||
          REFUSE_HERE(document, name, error));
}

static bool read_targets(const struct scene_spec *spec, struct simulation_spec *simulation,
                         const struct json_document *document, const cJSON *json,
                         struct error *error) {
  const cJSON *on = json_get(json, "on");
  bool list = on && cJSON_IsArray(on);
  for (const cJSON *name = list ? on->child : on; name; name = list ? name->next : NULL) {
    int index;
    if (!read_object_name(spec, document, name, &index, error))
      return false;
    for (int i = 0; i < simulation->on_count; i++)
      if (simulation->on[i] == index)
        return REFUSE_AT(document, name, error, ERROR_BAD_VALUE, "this object is listed twice");
    simulation->on[simulation->on_count++] = index;
  }
  const struct simulation_type *type = simulation->type;
  if (type->objects == OBJECTS_REQUIRED && !simulation->on_count)
    return REFUSE_AT(document, json, error, ERROR_MISSING_FIELD,
                     "a %s needs \"on\": the name of an object, or a list of them", type->name);
  return type->objects != OBJECTS_UNUSED || !simulation->on_count ||
         REFUSE_AT(document, on, error, ERROR_BAD_VALUE, "a %s is not on any object", type->name);
}

// Before the other keys, since the file says which there are. Its errors name its own lines.
static bool read_code(struct scene_spec *spec, const struct simulation_spec *simulation,
                      const struct json_document *document, const cJSON *json,
                      struct error *error) {
  const struct param *param = params_find(simulation->type->params, USER_CODE_PARAM);
  void *values = scene_spec_values(spec, simulation->group);
  const cJSON *file = json_get(json, USER_CODE_PARAM);
  if (file && !param_read(param, values, file, document->name, error))
    return REFUSE_HERE(document, file, error);
  return check_file(document, file, param, values, error) &&
         (scene_spec_read_code(spec, simulation, embedded_beside(document), error) ||
          (error->code == ERROR_MISSING_FIELD && REFUSE_HERE(document, json, error)));
}

static bool read_simulation(struct scene_spec *spec, const struct formula_scope *scope,
                            const struct json_document *document, const cJSON *json,
                            struct error *error) {
  static const char *const keys[] = {"type", "on", NULL};
  const cJSON *type_name = json_get(json, "type");
  if (!type_name)
    return REFUSE_AT(document, json, error, ERROR_MISSING_FIELD,
                     "a simulation needs a \"type\", such as \"wave\"");
  if (!expect_text(document, type_name, error))
    return false;
  const struct simulation_type *type = simulation_type_find(type_name->valuestring, error);
  if (!type)
    return REFUSE_HERE(document, type_name, error);
  struct simulation_spec *simulation = scene_spec_add_simulation(spec, json->string, type);
  if (type->code && !read_code(spec, simulation, document, json, error))
    return false;
  struct table_target target = group_target(spec, simulation->group, scope);
  return read_members(document, json, keys, &target, 1, error) &&
         check_files(document, json, target, error) &&
         read_targets(spec, simulation, document, json, error);
}

typedef bool member_reader(struct scene_spec *, const struct formula_scope *,
                           const struct json_document *, const cJSON *, struct error *);

static bool read_each(struct scene_spec *spec, const struct formula_scope *scope,
                      const struct json_document *document, const cJSON *json, int limit,
                      member_reader *read, struct error *error) {
  if (!json)
    return true;
  if (!expect_object(document, json, error))
    return false;
  if (cJSON_GetArraySize(json) > limit)
    return REFUSE_AT(document, json, error, ERROR_TOO_LARGE, "a scene may have at most %d", limit);
  for (const cJSON *member = json->child; member; member = member->next) {
    if (!strcmp(member->string, spec->groups[0].name))
      return REFUSE_AT(document, member, error, ERROR_BAD_VALUE,
                       "this name is kept for the scene's sky and light");
    if (!expect_name(document, member, error) || !expect_object(document, member, error) ||
        !read(spec, scope, document, member, error))
      return false;
  }
  return true;
}

bool scene_read_settings(struct scene_spec *spec, const struct formula_scope *scope,
                         const struct json_document *document, const cJSON *json,
                         struct error *error) {
  if (!expect_object(document, json, error))
    return false;
  for (const cJSON *member = json->child; member; member = member->next) {
    struct param_place place;
    if (!scene_spec_find(spec, member->string, &place, error) ||
        !param_read_formulas(place.param, scene_spec_values(spec, place.group), member,
                             document->name, scope, error))
      return REFUSE_HERE(document, member, error);
    if (scene_spec_names_code(spec, place))
      return REFUSE_AT(document, member, error, ERROR_BAD_VALUE,
                       "a shader's file can only be named in its simulation");
  }
  return true;
}

static bool read_rung(struct scene_spec *spec, const struct formula_scope *scope,
                      const struct json_document *document, const cJSON *json,
                      struct error *error) {
  if (!json)
    return true;
  if (!scene_read_settings(spec, scope, document, json, error))
    return false;
  for (const cJSON *member = json->child; member; member = member->next) {
    struct param_place place;
    if (!scene_spec_find(spec, member->string, &place, error) ||
        !check_file(document, member, place.param, scene_spec_values(spec, place.group), error))
      return false;
  }
  return true;
}

// Each level starts from its neighbour on the side of medium, which is the scene as written. All
// are checked on any machine, so that a show that works on one works on all.
static bool read_rungs(struct scene_spec rungs[QUALITY_COUNT], const struct formula_scope *scope,
                       const struct json_document *document, const cJSON *json, bool software,
                       struct error *error) {
  const cJSON *levels = json_get(json, "quality"), *sizes = json_get(json, "software");
  if (levels && !read_members(document, levels, quality_names, NULL, 0, error))
    return false;
  for (int level = 0; level < QUALITY_COUNT; level++) {
    for (int from = QUALITY_MEDIUM;; from += level < from ? -1 : 1) {
      if (!read_rung(&rungs[level], scope, document, json_get(levels, quality_names[from]), error))
        return false;
      if (from == level)
        break;
    }
  }
  struct scene_spec unused;
  scene_spec_copy(&unused, &rungs[QUALITY_LOW]);
  bool wanted = software || !json_get(levels, quality_names[QUALITY_LOW]);
  bool ok = !sizes || scene_read_settings(wanted ? &rungs[QUALITY_LOW] : &unused, scope, document,
                                          sizes, error);
  scene_spec_free(&unused);
  return ok;
}

static bool read_ladder(struct show_scene *scene, const struct formula_scope *scope,
                        const struct json_document *document, const cJSON *json, bool software,
                        struct error *error) {
  struct scene_spec *rungs = allocate(QUALITY_COUNT, sizeof *rungs);
  for (int level = 0; level < QUALITY_COUNT; level++)
    scene_spec_copy(&rungs[level], &scene->spec);
  bool ok = read_rungs(rungs, scope, document, json, software, error);
  if (ok) {
    ladder_init(&scene->ladder, rungs);
    scene->ladder.automatic = json_get(json, "quality") != NULL;
    scene->quality = scene->target = software ? QUALITY_LOW : QUALITY_MEDIUM;
    memcpy(scene->spec.values.data, rungs[scene->quality].values.data, scene->spec.values.size);
  }
  for (int level = 0; level < QUALITY_COUNT; level++)
    scene_spec_free(&rungs[level]);
  free(rungs);
  return ok;
}

bool scene_read(struct show_scene *scene, const char *name, const struct json_document *document,
                const cJSON *json, const struct room_layout *room, bool software,
                struct error *error) {
  static const char *const keys[] = {"title",   "look",     "objects", "simulations",
                                     "subject", "software", "quality", NULL};
  struct scene_spec *spec = &scene->spec;
  struct room_measures measures;
  const struct formula_scope own_scope = room_scope(room, &measures), *scope = &own_scope;
  *scene = (struct show_scene){.subject = -1, .fingerprint = fingerprint_of_json(json)};
  scene_spec_init(spec, name);
  const cJSON *title = json_get(json, "title"), *look = json_get(json, "look");
  const cJSON *subject = json_get(json, "subject");
  struct table_target look_target = group_target(spec, 0, scope);
  if (!read_members(document, json, keys, NULL, 0, error) ||
      (title && !expect_text(document, title, error)))
    return false;
  if (title)
    text_copy(spec->title, sizeof spec->title, title->valuestring);
  return (!look || read_members(document, look, NULL, &look_target, 1, error)) &&
         read_each(spec, scope, document, json_get(json, "objects"), OBJECT_LIMIT, read_object,
                   error) &&
         read_each(spec, scope, document, json_get(json, "simulations"), SIMULATION_LIMIT,
                   read_simulation, error) &&
         (!subject || read_object_name(spec, document, subject, &scene->subject, error)) &&
         read_ladder(scene, scope, document, json, software, error);
}
