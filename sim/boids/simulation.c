// Flocks, schools and swarms.
#include "sim/boids/body.h"
#include "sim/boids/flock.h"
#include "sim/engine/mesh_assets.h"
#include "sim/engine/scene.h"

// What a page is asked to draw in a picture, unless `triangles` says otherwise.
enum { FLOCK_TRIANGLES = 4000000, FEWEST_BODY_TRIANGLES = 200 };

static double longest_side(const struct flock *flock) {
  return 2 * glm_vec3_max((float *)flock->half_bounds);
}

static bool add_layer(struct simulation *simulation, const struct channel *positions, bool hunts,
                      struct error *error) {
  const struct boids_params *params = simulation->params;
  int limit = params->triangles ? params->triangles
                                : LARGER(FLOCK_TRIANGLES / params->count, FEWEST_BODY_TRIANGLES);
  struct mesh mesh = {0};
  bool own_colors,
      ok = body_build(simulation, params->body, (uint32_t)limit, &mesh, &own_colors, error);
  if (ok) {
    cJSON *layer = simulation_add_layer(simulation, "creatures");
    layer_add_channel(layer, "positions", positions);
    cJSON_AddItemToObject(layer, "mesh", mesh_to_assets(&mesh, &simulation->scene->draft_assets));
    cJSON_AddBoolToObject(layer, "own_colors", own_colors);
    cJSON_AddBoolToObject(layer, "predators", hunts);
    const struct flock *flock = simulation->state;
    if (flock->shell.room) {
      cJSON *shell = cJSON_AddObjectToObject(layer, "shell");
      cJSON_AddItemToObject(shell, "low", cJSON_CreateFloatArray(flock->shell.low, 3));
      cJSON_AddItemToObject(shell, "high", cJSON_CreateFloatArray(flock->shell.high, 3));
    }
  }
  mesh_free(&mesh);
  return ok;
}

static bool create(struct simulation *simulation, struct error *error) {
  const struct boids_params *params = simulation->params;
  struct flock *flock = simulation->state;
  if (!flock_init(simulation, error))
    return false;
  struct channel *positions = particle_grid_add_channels(&flock->grid, simulation,
                                                         ldexp(longest_side(flock), -params->bits));
  if (!add_layer(simulation, positions, false, error))
    return false;
  if (params->predators) {
    struct channel predators = *positions;
    predators.format.columns = (uint32_t)params->predators;
    predators.format.step /= 16; // a long body shows the least waver in its heading
    predators.buffer = flock->predators;
    if (!add_layer(simulation, simulation_add_channel(simulation, "predators", predators), true,
                   error))
      return false;
  }
  if (params->sketches && !swimmers_init(simulation, error))
    return false;
  simulation_add_layer(simulation, "sunbeams");
  simulation_add_tool(simulation, "stir");

  // Drivers finish compiling at the first real run.
  flock_reset(simulation);
  flock_step(simulation, 1 / simulation->scene->setup.rate);
  return true;
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  struct flock *flock = simulation->state;
  struct pointer *pointer =
      pointers_handle(&flock->pointers, touch, flock_touch_radius(simulation));
  if (pointer && flock->shell.room)
    shell_aim(&flock->shell, touch->event, pointer);
}

static void take_sketches(struct simulation *simulation, const struct sketch_roll *roll) {
  if (((const struct boids_params *)simulation->params)->sketches)
    swimmers_take_roll(simulation, roll);
}

const struct simulation_type boids_simulation = {
    .name = "boids",
    .help = "A flock or a school, steered by its members' neighbours",
    .params = &boids_params_table,
    .objects = OBJECTS_OPTIONAL,
    .state_size = sizeof(struct flock),
    .create = create,
    .reset = flock_reset,
    .handle = handle,
    .step = flock_step,
    .take_sketches = take_sketches,
};
