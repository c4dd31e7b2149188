#include "sim/engine/scene.h"

#include "sim/engine/scene_code.h"

#include <assert.h>
#include <string.h>

// Rounding fewer samples than this would save a poor link nothing.
enum { FEWEST_COARSENED = 1024, PICTURE_TILE = 32 };

static void complete_picture(struct channel *channel) {
  struct channel_format *format = &channel->format;
  assert(channel->texture && format->type == SAMPLE_REAL && format->step > 0 && format->rows);
  assert(format->components == 4 || (format->components == 3 && !format->transparent));
  format->whole_rows = format->rows;
  format->whole_columns = format->columns;
  format->tile = PICTURE_TILE;
}

struct channel *scene_add_channel(struct scene *scene, struct channel channel) {
  assert(scene->channel_count < CHANNEL_LIMIT);
  channel.format.components = LARGER(channel.format.components, 1);
  channel.format.step = (float)channel.format.step; // as the GPU will see it
  channel.count = channel_capacity(&channel.format);
  channel.stride = channel.stride ? channel.stride : channel.format.components;
  channel.changed = true;
  channel.format.coarsens = channel.format.type == SAMPLE_REAL && !channel.on_demand &&
                            (uint64_t)channel.count * channel.format.components >= FEWEST_COARSENED;
  if (channel.format.picture)
    complete_picture(&channel);
  scene->channels[scene->channel_count] = channel;
  return &scene->channels[scene->channel_count++];
}

struct channel *scene_find_channel(struct scene *scene, const char *name) {
  for (int i = 0; i < scene->channel_count; i++)
    if (!strcmp(scene->channels[i].format.name, name))
      return &scene->channels[i];
  return NULL;
}

// With no owner, the engine's own channels.
static void mark_changed(struct scene *scene, const struct simulation *owner, bool on_demand_too) {
  for (int i = 0; i < scene->channel_count; i++)
    if (scene->channels[i].owner == owner && (on_demand_too || !scene->channels[i].on_demand))
      scene->channels[i].changed = true;
}

static void move_objects(struct scene *scene) {
  for (int i = 0; i < scene->spec.object_count; i++) {
    struct object *object = &scene->objects[i];
    object_move(object, scene_time(scene));
    memcpy(scene->poses[i], object->to_world[3], sizeof(vec3));
    memcpy(scene->poses[i] + 3, object->orientation, sizeof(versor));
  }
  mark_changed(scene, NULL, true);
}

// A file that the simulation has not taken up may have other rows than the one that it runs.
static bool is_foreign(const struct scene *scene, const struct scene_spec *spec,
                       struct param_place place) {
  const struct user_code *code = spec->groups[place.group].code;
  return code && code->stamp != scene->spec.groups[place.group].code->stamp &&
         place.param >= code->table.rows + code->first_own_row;
}

static void retune_simulation(struct simulation *simulation, const struct scene_spec *spec,
                              bool changed) {
  bool ran = scene_code_runs(simulation);
  changed |= scene_code_follow(simulation, spec);
  if (changed && simulation->type->retune && scene_code_runs(simulation)) {
    simulation->type->retune(simulation);
    mark_changed(simulation->scene, simulation, false);
  }
  if (!ran)
    scene_reset_simulation(simulation->scene, simulation);
}

void scene_retune(struct scene *scene, const struct scene_spec *spec) {
  ASSERT_CURRENT(&scene->gpu);
  assert(spec->group_count == scene->spec.group_count);
  bool changed[GROUP_LIMIT] = {0};
  for (struct param_place place = {0}; scene_spec_next(spec, &place);) {
    void *own = scene_spec_values(&scene->spec, place.group);
    const void *wanted = scene_spec_values(spec, place.group);
    if (!place.param->rebuild && !is_foreign(scene, spec, place) &&
        !param_equal(place.param, own, wanted)) {
      param_copy(place.param, own, wanted);
      changed[place.group] = true;
    }
  }
  move_objects(scene);
  for (int i = 0; i < spec->simulation_count; i++)
    retune_simulation(&scene->simulations[i], spec, changed[spec->simulations[i].group]);
}

void scene_step(struct scene *scene) {
  ASSERT_CURRENT(&scene->gpu);
  scene->age++;
  move_objects(scene);
  visitors_follow(&scene->visitors, &scene->people, &scene->setup.room,
                  (float)(1 / scene->setup.rate));
  for (int i = 0; i < scene->spec.simulation_count; i++) {
    struct simulation *simulation = scene->order[i];
    if (!scene_code_begin(simulation))
      continue;
    simulation->type->step(simulation, 1 / scene->setup.rate);
    scene_code_end(simulation);
    mark_changed(scene, simulation, false);
  }
}

void scene_reset_simulation(struct scene *scene, struct simulation *simulation) {
  ASSERT_CURRENT(&scene->gpu);
  assert(simulation->scene == scene);
  if (!scene_code_begin(simulation))
    return;
  simulation->type->reset(simulation);
  scene_code_end(simulation);
  mark_changed(scene, simulation, true);
}

void scene_reset(struct scene *scene) {
  scene->age = 0;
  scene->visitors.count = scene->visitors.step_count = 0;
  move_objects(scene);
  move_objects(scene); // twice, so that nothing seems to have jumped
  for (int i = 0; i < scene->spec.simulation_count; i++)
    scene_reset_simulation(scene, scene->order[i]);
}
