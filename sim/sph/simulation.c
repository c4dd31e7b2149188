// A liquid in a tank, by weakly compressible smoothed particle hydrodynamics.
#include "protocol/support/log.h"
#include "sim/engine/scene.h"
#include "sim/sph/copies.h"
#include "sim/sph/ring.h"
#include "sim/sph/sph.h"
#include "sim/sph/wading.h"

#include <assert.h>

extern const struct simulation_type sph_simulation;

struct sph {
  struct liquid liquid; // first, so that the state is also a struct liquid
  struct ring ring;     // only if sph_is_ring()
};

// NULL for a tank.
static struct ring *ring_of(const struct simulation *simulation) {
  struct sph *sph = simulation->state;
  assert(sph);
  return sph_is_ring(simulation->params) ? &sph->ring : NULL;
}

bool sph_extent(const struct simulation *simulation, vec3 low, vec3 high, float *spacing) {
  const struct sph_params *params = simulation->params;
  struct tank tank;
  struct error error;
  if (simulation->type != &sph_simulation || params->dimensions != 3 ||
      !tank_measure(&tank, params, &simulation->scene->setup.room, &error))
    return false;
  glm_vec3_copy(tank.low, low);
  glm_vec3_copy(tank.high, high);
  *spacing = (float)cbrt(tank.volume);
  return true;
}

static double longest_side(const struct tank *tank) {
  return fmax(tank->size[0], fmax(tank->size[1], tank->size[2]));
}

static cJSON *add_layer(struct simulation *simulation, const char *draw,
                        const struct channel *positions) {
  const struct sph_params *params = simulation->params;
  const struct tank *tank = &((struct liquid *)simulation->state)->tank;
  cJSON *layer = simulation_add_layer(simulation, draw);
  layer_add_channel(layer, "positions", positions);
  cJSON_AddItemToObject(layer, "low", cJSON_CreateFloatArray(tank->low, 3));
  cJSON_AddItemToObject(layer, "high", cJSON_CreateFloatArray(tank->high, 3));
  cJSON_AddNumberToObject(layer, "spacing", pow(tank->volume, 1.0 / params->dimensions));
  return layer;
}

static void describe_tank(struct simulation *simulation) {
  const struct sph_params *params = simulation->params;
  const struct liquid *liquid = simulation->state;
  double step = ldexp(longest_side(&liquid->tank), -params->bits);
  cJSON *layer =
      add_layer(simulation, "liquid", particle_grid_add_channels(&liquid->grid, simulation, step));
  cJSON *placements = cJSON_AddArrayToObject(layer, "placements");
  for (int index = 0; index < params->copies; index++) {
    mat4 placement;
    copy_placement(params, index, placement);
    cJSON_AddItemToArray(placements, cJSON_CreateFloatArray((const float *)placement, 16));
  }
}

static void describe_ring(struct simulation *simulation, struct ring *ring) {
  const struct sph_params *params = simulation->params;
  const struct pool *pool = &ring->pool;
  struct channel rolled = {.buffer = ring->rolled, .prepare = ring_roll_up, .context = ring};
  rolled.format.step = ldexp(longest_side(&ring->liquid->tank), -params->bits);
  cJSON *layer = add_layer(simulation, "room_liquid",
                           particles_add_channels(simulation, ring->liquid->grid.count, rolled));
  struct channel heights = {
      .format = {.rows = pool->cells[1], .columns = pool->cells[0], .step = pool->cell / 128},
      .buffer = pool->heights};
  layer_add_channel(layer, "floor", simulation_add_channel(simulation, "floor", heights));
  cJSON_AddItemToObject(layer, "floor_low", cJSON_CreateDoubleArray(pool->low, 2));
  cJSON_AddNumberToObject(layer, "floor_cell", pool->cell);
}

static void retune(struct simulation *simulation) {
  struct liquid *liquid = simulation->state;
  bool was_slowed = liquid->pacing.slowed;
  liquid_retune(liquid, 1 / simulation->scene->setup.rate);
  if (liquid->pacing.slowed && !was_slowed)
    log_warning("%s: a tick needs more than %d substeps, so it runs at %.2g of its true speed; "
                "lower count, viscosity or stiffness",
                simulation->name, SUBSTEP_LIMIT,
                SUBSTEP_LIMIT * liquid->pacing.substep * simulation->scene->setup.rate);
}

static void reset(struct simulation *simulation) {
  struct liquid *liquid = simulation->state;
  struct particle *particles = tank_fill(&liquid->tank, liquid->params, simulation->seed);
  gpu_write(liquid->grid.particles, 0, liquid->grid.count * sizeof *particles, particles);
  free(particles);
  liquid->pointers.count = 0;
  liquid->swing = 0;
  if (ring_of(simulation))
    ring_reset(ring_of(simulation));
}

static bool create(struct simulation *simulation, struct error *error) {
  const struct sph_params *params = simulation->params;
  struct liquid *liquid = simulation->state;
  struct ring *ring = ring_of(simulation);
  const struct room_layout *room = &simulation->scene->setup.room;
  if (!liquid_init(liquid, simulation->gpu, params, room, error))
    return false;
  if (ring) {
    ring_init(ring, simulation->gpu, room, liquid);
    describe_ring(simulation, ring);
  } else {
    describe_tank(simulation);
  }
  simulation_add_channel(simulation, "density",
                         (struct channel){.format = {.columns = liquid->grid.count},
                                          .buffer = liquid->densities,
                                          .prepare = liquid_export_densities,
                                          .context = liquid});
  simulation_add_tool(simulation, "stir");

  // Drivers finish compiling at the first real run.
  retune(simulation);
  reset(simulation);
  if (ring) {
    liquid->pointers.count = 1; // of no strength
    ring->owed = 1;
    ring_step(ring, 1 / simulation->scene->setup.rate);
    ring_roll_up(ring);
  }
  imprint_list_share(&liquid->imprints, liquid->move);
  liquid_substep(liquid);
  return true;
}

static double usual_radius(const struct simulation *simulation) {
  const struct sph_params *params = simulation->params;
  const struct tank *tank = &((const struct liquid *)simulation->state)->tank;
  return params->touch_radius > 0 ? params->touch_radius
                                  : (ring_of(simulation) ? tank->size[1] : longest_side(tank)) / 8;
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  const struct sph_params *params = simulation->params;
  struct liquid *liquid = simulation->state;
  struct ring *ring = ring_of(simulation);
  double radius = usual_radius(simulation);
  if (ring) {
    ring_handle(ring, touch, radius);
    return;
  }
  struct pointer *pointer = pointers_handle(&liquid->pointers, touch, radius);
  if (pointer)
    copies_aim(params, &liquid->tank, pointer);
}

static void step(struct simulation *simulation, double seconds) {
  sph_list_people(simulation, simulation->state, ring_of(simulation), usual_radius(simulation));
  if (ring_of(simulation))
    ring_step(ring_of(simulation), seconds);
  liquid_step(simulation->state, seconds);
}

const struct simulation_type sph_simulation = {
    .name = "sph",
    .help = "A liquid of particles in a tank",
    .params = &sph_params_table,
    .objects = OBJECTS_UNUSED,
    .state_size = sizeof(struct sph),
    .create = create,
    .retune = retune,
    .reset = reset,
    .handle = handle,
    .step = step,
};
