#include "sim/engine/scene.h"

#include "protocol/support/shared.h"
#include "sim/engine/describe.h"
#include "sim/engine/scene_code.h"
#include "sim/shapes/shape.h"

#include <string.h>
#include <xxhash.h>

// From the name, so that adding one thing to a scene does not change the others.
static uint64_t seed_for(const struct scene *scene, const char *name) {
  return XXH3_64bits_withSeed(name, strlen(name), scene->setup.seed);
}

static bool carry_on(struct scene *scene, const char *action, const char *name,
                     struct error *error) {
  progress_report(scene->setup.progress, "%s %s", action, name);
  return !progress_cancelled(scene->setup.progress) ||
         REFUSE(error, ERROR_UNAVAILABLE, "the load was called off");
}

static bool load_objects(struct scene *scene, struct error *error) {
  const struct scene_spec *spec = &scene->spec;
  for (int i = 0; i < spec->object_count; i++) {
    const struct object_spec *wanted = &spec->objects[i];
    struct object *object = &scene->objects[i];
    object->name = spec->groups[wanted->group].name;
    object->index = i;
    object->room = &scene->setup.room;
    object->params = scene_spec_values(spec, wanted->group);
    object->is_room = wanted->shape == &room_shape && !object->params->model[0] &&
                      !object->params->replacement[0];
    const void *shape_params = wanted->shape ? scene_spec_values(spec, wanted->group + 1) : NULL;
    if (!carry_on(scene, "loading", object->name, error) ||
        !object_load(object, wanted->shape, shape_params, seed_for(scene, object->name),
                     scene->setup.progress, error))
      return REFUSE_IN(error, "object %s", object->name);
  }
  if (spec->object_count)
    scene_add_channel(
        scene, (struct channel){.format = {"poses", .columns = (uint32_t)spec->object_count,
                                           .components = 7, .step = 0x1p-16, .internal = true},
                                .memory = scene->poses});
  return true;
}

static bool shape_objects(struct scene *scene, struct error *error) {
  const struct scene_spec *spec = &scene->spec;
  for (int i = 0; i < spec->simulation_count; i++) {
    const struct simulation_spec *wanted = &spec->simulations[i];
    struct simulation *simulation = &scene->simulations[i];
    const char *name = spec->groups[wanted->group].name;
    *simulation = (struct simulation){wanted->type,
                                      name,
                                      scene_spec_values(spec, wanted->group),
                                      allocate(1, wanted->type->state_size),
                                      scene,
                                      &scene->gpu,
                                      scene->setup.progress,
                                      .object_count = wanted->on_count,
                                      .seed = seed_for(scene, name),
                                      .code = spec->groups[wanted->group].code};
    for (int k = 0; k < wanted->on_count; k++) {
      simulation->objects[k] = &scene->objects[wanted->on[k]];
      simulation->objects[k]->simulated = true;
    }
    if (!carry_on(scene, "shaping for", name, error) ||
        (wanted->type->shape && !wanted->type->shape(simulation, error)))
      return REFUSE_IN(error, "simulation %s", name);
  }
  for (int i = 0; i < spec->object_count; i++) {
    if (!carry_on(scene, "indexing", scene->objects[i].name, error))
      return false;
    bvh_build(&scene->objects[i].bvh, &scene->objects[i].mesh);
  }
  return true;
}

bool simulation_require(struct simulation *simulation, struct error *error) {
  struct scene *scene = simulation->scene;
  if (simulation->making == SIMULATION_MADE)
    return true;
  if (simulation->making == SIMULATION_MAKING)
    return REFUSE(error, ERROR_BAD_VALUE, "this goes round in a loop, as \"%s\" would feed itself",
                  simulation->name);
  simulation->making = SIMULATION_MAKING;
  if (!carry_on(scene, "preparing", simulation->name, error) ||
      !simulation->type->create(simulation, error) || !gpu_check(&scene->gpu, error) ||
      !scene_code_start(simulation, error))
    return REFUSE_IN(error, "simulation %s", simulation->name);
  if (simulation->type->retune && scene_code_runs(simulation))
    simulation->type->retune(simulation);
  simulation->progress = NULL;
  simulation->making = SIMULATION_MADE;
  scene->order[scene->made_count++] = simulation;
  return true;
}

static bool create_simulations(struct scene *scene, struct error *error) {
  for (int i = 0; i < scene->spec.simulation_count; i++)
    if (!simulation_require(&scene->simulations[i], error))
      return false;
  scene_reset(scene);
  return gpu_check(&scene->gpu, error);
}

struct scene *scene_load(const struct scene_spec *spec, const struct scene_setup *setup,
                         struct error *error) {
  // cglm's matrices want more alignment than malloc promises when AVX is on.
  struct scene *scene = aligned_alloc(_Alignof(struct scene), sizeof *scene);
  if (!scene)
    abort();
  memset(scene, 0, sizeof *scene);
  scene->setup = *setup;
  if (!setup->room.corner_count)
    scene->setup.room = *room_layout_default();
  scene_spec_copy(&scene->spec, spec);
  describe_begin(scene);
  bool ok = gpu_open(&scene->gpu, setup->device, error) && load_objects(scene, error) &&
            shape_objects(scene, error) && create_simulations(scene, error) &&
            describe_finish(scene, error);
  scene->setup.progress = NULL;
  if (ok)
    return scene;
  error_locate(error, "scene %s", spec->name);
  scene_free(scene);
  return NULL;
}

void scene_free(struct scene *scene) {
  if (!scene)
    return;
  if (scene->gpu.context)
    gpu_enter(&scene->gpu);
  for (int i = scene->spec.simulation_count - 1; i >= 0; i--) {
    struct simulation *simulation = &scene->simulations[i];
    if (simulation->type && simulation->type->destroy)
      simulation->type->destroy(simulation);
    free(simulation->state);
  }
  for (int i = 0; i < scene->spec.object_count; i++)
    object_free(&scene->objects[i]);
  gpu_close(&scene->gpu);
  cJSON_Delete(scene->draft);
  assets_free(&scene->draft_assets);
  shared_release(scene->manifest);
  scene_spec_free(&scene->spec);
  free(scene);
}
