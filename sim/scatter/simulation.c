// Points that follow a density: a cloud, or places for things to stand.
#include "protocol/support/log.h"
#include "sim/engine/scene.h"
#include "sim/scatter/sibling.h"
#include "sim/scatter/walkers.h"

struct scatter {
  struct density density;
  struct walkers walkers;
  struct channel *points;
  struct scatter_params started_with;
  bool moved; // since the chains started

  struct ground ground;
  struct footing *footings; // these two only on a surface
  vec3 *placed;
};

// Points ride on their objects, and are sent again only if one has moved.
static void follow_ground(struct simulation *simulation) {
  struct scatter *scatter = simulation->state;
  for (uint32_t i = 0; i < scatter->points->count; i++) {
    const struct footing *footing = &scatter->footings[i];
    vec3 place;
    object_point_to_world(footing->part->object, footing->hit.point, place);
    scatter->points->changed |= !glm_vec3_eqv(place, scatter->placed[i]);
    glm_vec3_copy(place, scatter->placed[i]);
  }
}

static void drop_to_ground(struct simulation *simulation) {
  struct scatter *scatter = simulation->state;
  uint32_t count = scatter->points->count;
  vec4 *points = allocate(count, sizeof *points);
  gpu_read(scatter->walkers.points, 0, count * sizeof *points, points);
  for (uint32_t i = 0; i < count; i++)
    if (!ground_below(&scatter->ground, points[i], &scatter->footings[i]))
      scatter->footings[i] = ground_nearest(&scatter->ground, points[i]); // just over an edge
  free(points);
  follow_ground(simulation);
}

static bool leaves_space(const struct simulation *simulation) {
  const struct scatter_params *params = simulation->params;
  const struct scatter *scatter = simulation->state;
  return (float)params->threshold < scatter->density.grid.max;
}

static void start(struct simulation *simulation) {
  const struct scatter_params *params = simulation->params;
  struct scatter *scatter = simulation->state;
  scatter->started_with = *params;
  scatter->moved = false;
  scatter->points->changed = true;
  scatter->points->count = leaves_space(simulation) ? params->count : 0;
  if (!scatter->points->count)
    return;
  walkers_start(&scatter->walkers, simulation->seed);
  if (simulation->object_count)
    drop_to_ground(simulation);
}

static bool add_layer(struct simulation *simulation, struct error *error) {
  const struct scatter_params *params = simulation->params;
  struct scatter *scatter = simulation->state;
  int object;
  if (params->place[0] &&
      !scene_spec_find_object(&simulation->scene->spec, params->place, &object, error))
    return REFUSE_IN(error, "place");
  if (params->sways_with[0] && !sibling_find(simulation, params->sways_with, "grass", error))
    return REFUSE_IN(error, "sways_with");
  cJSON *layer = simulation_add_layer(simulation, params->place[0] ? "copies" : "motes");
  layer_add_channel(layer, "points", scatter->points);
  cJSON_AddItemToObject(layer, "low", cJSON_CreateFloatArray(scatter->density.low, 3));
  cJSON_AddItemToObject(layer, "size", cJSON_CreateFloatArray(scatter->density.size, 3));
  if (params->place[0])
    cJSON_AddStringToObject(layer, "object", params->place);
  if (params->sways_with[0])
    cJSON_AddStringToObject(layer, "sways_with", params->sways_with);
  return true;
}

static void add_points(struct simulation *simulation) {
  const struct scatter_params *params = simulation->params;
  struct scatter *scatter = simulation->state;
  float *low = scatter->density.low, *size = scatter->density.size;
  bool grounded = simulation->object_count;
  // The second part keeps a small box far from the origin within the stream's 32 bits.
  double step = glm_vec3_max(size) * (grounded ? 0x1p-17 : 0x1p-12) + glm_vec3_norm(low) * 0x1p-24;
  scatter->points = simulation_add_channel(
      simulation, "points",
      (struct channel){.format = {.columns = params->count,
                                  .components = 3,
                                  .step = step,
                                  .discrete = params->clump > 1 && !grounded},
                       .buffer = grounded ? 0 : scatter->walkers.points,
                       .memory = scatter->placed,
                       .stride = grounded ? 3 : 4,
                       .on_demand = true});
}

static bool create(struct simulation *simulation, struct error *error) {
  const struct scatter_params *params = simulation->params;
  struct scatter *scatter = simulation->state;
  const struct volume *grid = &scatter->density.grid;
  ground_init(&scatter->ground, simulation);
  if (!density_build(&scatter->density, simulation, &scatter->ground, error))
    return false;
  if (!leaves_space(simulation))
    return REFUSE(error, ERROR_BAD_VALUE, "threshold: no density is above %g; the greatest is %g",
                  params->threshold, grid->max);
  if (!walkers_init(&scatter->walkers, simulation, &scatter->density, error))
    return false;
  if (simulation->object_count) {
    scatter->footings = allocate(params->count, sizeof *scatter->footings);
    scatter->placed = allocate(params->count, sizeof *scatter->placed);
  }
  add_points(simulation);
  if (!add_layer(simulation, error))
    return false;
  simulation_add_static(
      simulation, "density",
      (struct array_layout){ELEMENT_F32, {grid->size[2], grid->size[1], grid->size[0]}},
      grid->values);
  start(simulation); // now, for those that grow from its points
  return true;
}

static void retune(struct simulation *simulation) {
  const struct scatter_params *now = simulation->params;
  struct scatter *scatter = simulation->state;
  const struct scatter_params *before = &scatter->started_with;
  bool steps_differ = now->step != before->step || now->moves != before->moves;
  for (int axis = 0; axis < 3; axis++)
    steps_differ |= now->stretch.value[axis] != before->stretch.value[axis];
  if (!leaves_space(simulation) && scatter->points->count)
    log_warning("%s: no density is above the threshold, so there are no points", simulation->name);
  // Chains that walk take up a new step as they go.
  if (now->threshold != before->threshold ||
      (steps_differ && (now->still || simulation->object_count)))
    start(simulation);
  else
    scatter->moved |= steps_differ;
}

static void reset(struct simulation *simulation) {
  struct scatter *scatter = simulation->state;
  if (scatter->moved)
    start(simulation);
  else if (simulation->object_count)
    follow_ground(simulation);
}

static void step(struct simulation *simulation, double seconds) {
  (void)seconds;
  const struct scatter_params *params = simulation->params;
  struct scatter *scatter = simulation->state;
  if (simulation->object_count) {
    follow_ground(simulation);
  } else if (!params->still && scatter->points->count) {
    walkers_advance(&scatter->walkers);
    scatter->moved = scatter->points->changed = true;
  }
}

static void destroy(struct simulation *simulation) {
  struct scatter *scatter = simulation->state;
  free(scatter->density.grid.values);
  free(scatter->footings);
  free(scatter->placed);
}

const struct simulation_type scatter_simulation = {
    .name = "scatter",
    .help = "Points drawn from noise or a volume, as a cloud or to place things in clumps",
    .params = &scatter_params_table,
    .objects = OBJECTS_OPTIONAL,
    .state_size = sizeof(struct scatter),
    .create = create,
    .retune = retune,
    .reset = reset,
    .step = step,
    .destroy = destroy,
};
