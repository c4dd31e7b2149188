#include "server/show/scene_flags.h"

#include "protocol/support/choices.h"
#include "protocol/support/log.h"
#include "protocol/support/shared.h"
#include "server/show/fingerprint.h"
#include "sim/engine/object.h"
#include "sim/shapes/shape.h"

#include <stdio.h>
#include <string.h>

static struct object_params *object_params(const struct scene_spec *spec, int object) {
  return scene_spec_values(spec, spec->objects[object].group);
}

// Its first model, or else what its first simulation is on, or else its first object. The room's
// own surfaces are none of these.
static int likely_subject(const struct scene_spec *spec) {
  for (int i = 0; i < spec->object_count; i++)
    if (object_params(spec, i)->model[0])
      return i;
  for (int i = 0; i < spec->simulation_count; i++)
    for (int k = 0; k < spec->simulations[i].on_count; k++)
      if (spec->objects[spec->simulations[i].on[k]].shape != &room_shape)
        return spec->simulations[i].on[k];
  for (int i = 0; i < spec->object_count; i++)
    if (spec->objects[i].shape != &room_shape)
      return i;
  return -1;
}

static bool read_up(const struct scene_flags *flags, int *up, struct error *error) {
  if (!flags->model)
    return REFUSE(error, ERROR_BAD_VALUE, "it turns the model of --model, and there is none");
  struct choices choices = {.given = flags->up};
  for (*up = 0; object_up_names[*up]; ++*up) {
    if (!strcasecmp(flags->up, object_up_names[*up]))
      return true;
    choices_add(&choices, object_up_names[*up]);
  }
  choices_explain(&choices, "axis", error);
  return false;
}

static bool apply_model(const char *path, int up, struct show *show, struct error *error) {
  for (int i = 0; i < show->scene_count; i++) {
    const struct show_scene *scene = &show->scenes[i];
    int subject =
        scene->subject < 0 && i == show->start ? likely_subject(&scene->spec) : scene->subject;
    if (subject < 0 && i == show->start)
      return REFUSE(error, ERROR_BAD_VALUE, "scene %s has no object to replace", scene->spec.name);
    if (subject < 0)
      continue;
    struct object_params *params = object_params(&scene->spec, subject);
    params->replacement_up = up;
    if (!path_resolve(params->replacement, NULL, path, error))
      return false;
  }
  return true;
}

// Or -1.
static int first_terrain(const struct scene_spec *spec) {
  for (int i = 0; i < spec->object_count; i++) {
    const struct shape_type *shape = spec->objects[i].shape;
    if (object_params(spec, i)->terrain[0] || (shape && shape->build_terrain))
      return i;
  }
  return -1;
}

static bool apply_terrain(const struct scene_flags *flags, struct show *show, struct error *error) {
  for (int i = 0; !flags->scene && i < show->scene_count; i++)
    if (first_terrain(&show->scenes[show->start].spec) < 0 &&
        first_terrain(&show->scenes[i].spec) >= 0)
      show->start = i;
  const struct scene_spec *spec = &show->scenes[show->start].spec;
  int object = first_terrain(spec);
  if (object < 0)
    return REFUSE(error, ERROR_BAD_VALUE, "scene %s has no terrain to replace", spec->name);
  return path_resolve(object_params(spec, object)->terrain_replacement, NULL, flags->terrain,
                      error);
}

static bool apply_setting(const char *setting, struct show *show, struct error *error) {
  const char *equals = strchr(setting, '=');
  if (!equals)
    return REFUSE(error, ERROR_BAD_VALUE, "expected PATH=VALUE, such as ripples.speed=0.8");
  char path[2 * NAME_CAPACITY];
  snprintf(path, sizeof path, "%.*s", (int)(equals - setting), setting);
  struct param_place place;
  const char *used_by = NULL;
  for (int i = 0; i < show->scene_count; i++) {
    struct scene_spec *spec = &show->scenes[i].spec;
    if (!scene_spec_find(spec, path, &place, error))
      continue;
    ladder_pin(&show->scenes[i].ladder, place);
    const struct user_code *former = shared_retain(spec->groups[place.group].code);
    bool ok = scene_spec_set_text(spec, path, equals + 1, error);
    if (spec->groups[place.group].code != former)
      ladder_follow_code(&show->scenes[i].ladder, spec, place.group);
    shared_release(former);
    if (!ok)
      return false;
    fingerprint_add_text(&show->scenes[i].fingerprint, setting);
    used_by = spec->name;
  }
  const struct scene_spec *start = &show->scenes[show->start].spec;
  if (!scene_spec_find(start, path, &place, error) && used_by)
    log_warning("--set %s applies to scene %s, but the show starts with %s", path, used_by,
                start->name);
  return used_by != NULL;
}

static bool apply_quality(const char *name, struct show *show, struct error *error) {
  enum quality level;
  if (!strcmp(name, "auto"))
    return true;
  if (!quality_find(name, &level)) {
    struct choices choices = {.given = name};
    choices_add(&choices, "auto");
    for (const char *const *known = quality_names; *known; known++)
      choices_add(&choices, *known);
    return REFUSE_CHOICE(&choices, "level", error);
  }
  for (int i = 0; i < show->scene_count; i++) {
    show_scene_set_quality(&show->scenes[i], level);
    show->scenes[i].ladder.automatic = false;
  }
  return true;
}

bool scene_flags_apply(const struct scene_flags *flags, struct show *show, struct error *error) {
  if (flags->quality && !apply_quality(flags->quality, show, error))
    return REFUSE_IN(error, "--quality");
  if (flags->scene && !show_find_scene(show, flags->scene, &show->start, error))
    return REFUSE_IN(error, "--scene");
  if (flags->terrain && !apply_terrain(flags, show, error))
    return REFUSE_IN(error, "--terrain");
  int up = UP_AUTO;
  if (flags->up && !read_up(flags, &up, error))
    return REFUSE_IN(error, "--up");
  if (flags->model && !apply_model(flags->model, up, show, error))
    return REFUSE_IN(error, "--model");
  for (size_t i = 0; i < flags->settings.count; i++)
    if (!apply_setting(flags->settings.items[i], show, error))
      return REFUSE_IN(error, "--set %.100s", flags->settings.items[i]);
  return true;
}
