// A compute shader over particles.
#include "protocol/support/random.h"
#include "sim/boids/body.h"
#include "sim/compute/compute.h"
#include "sim/engine/mesh_assets.h"
#include "sim/engine/scene.h"

enum { ALL_TRIANGLES = 4000000, FEWEST_BODY_TRIANGLES = 200 };
// In one dispatch, so that a crowd gives a driver no reason to think the GPU has hung.
#define SLICE_PAIRS 1e8

static bool create(struct simulation *simulation, struct error *error) {
  const struct compute_params *params = simulation->params;
  struct compute *compute = simulation->state;
  struct particle_grid *grid = &compute->grid;
  compute->count = (uint32_t)params->count;
  if (!particle_grid_init(grid, simulation->gpu, compute->count, error))
    return false;
  compute->buffers[BIND_STARTS] = grid->starts;
  compute->buffers[BIND_PARTICLES] = grid->particles;
  compute->buffers[BIND_NEXT_PARTICLES] =
      gpu_buffer(simulation->gpu, compute->count * sizeof(struct particle), NULL);
  compute->shown = particle_grid_add_channels(grid, simulation, params->precision);
  simulation_add_tool(simulation, "stir");
  return true;
}

static bool add_creatures(struct simulation *simulation, struct error *error) {
  const struct compute_params *params = simulation->params;
  const struct compute *compute = simulation->state;
  struct mesh mesh = {0};
  bool own_colors, ok = body_build(simulation, params->body,
                                   LARGER(ALL_TRIANGLES / compute->count, FEWEST_BODY_TRIANGLES),
                                   &mesh, &own_colors, error);
  if (ok) {
    cJSON *layer = simulation_add_layer(simulation, "creatures");
    layer_add_channel(layer, "positions", compute->shown);
    cJSON_AddItemToObject(layer, "mesh", mesh_to_assets(&mesh, &simulation->scene->draft_assets));
    cJSON_AddBoolToObject(layer, "own_colors", own_colors);
    cJSON_AddFalseToObject(layer, "predators");
  }
  mesh_free(&mesh);
  return ok;
}

static bool add_layers(struct simulation *simulation, struct error *error) {
  const struct compute_params *params = simulation->params;
  struct compute *compute = simulation->state;
  if (params->draw == COMPUTE_CREATURES)
    return add_creatures(simulation, error);
  bool copies = params->draw == COMPUTE_COPIES;
  if (copies && !scene_spec_find_object(&simulation->scene->spec, params->body, &(int){0}, error))
    return REFUSE_IN(error, "body");
  vec3 size;
  glm_vec3_sub(compute->high, compute->low, size);
  cJSON *layer = simulation_add_layer(simulation, copies ? "copies" : "motes");
  layer_add_channel(layer, "points", compute->shown);
  cJSON_AddItemToObject(layer, "low", cJSON_CreateFloatArray(compute->low, 3));
  cJSON_AddItemToObject(layer, "size", cJSON_CreateFloatArray(size, 3));
  cJSON_AddTrueToObject(layer, "touchable");
  if (copies)
    cJSON_AddStringToObject(layer, "object", params->body);
  else if (compute->colors)
    layer_add_channel(layer, "colors", compute->colors);
  return true;
}

// Evenly by area: each particle takes a random place in its own share of all the surface.
static void strew_on_objects(const struct simulation *simulation, uint64_t random,
                             struct particle *particles, uint32_t count) {
  double total = 0, passed = 0;
  for (int k = 0; k < simulation->object_count; k++)
    total += mesh_area(&simulation->objects[k]->mesh);
  uint32_t done = 0;
  for (int k = 0; k < simulation->object_count; k++) {
    const struct mesh *mesh = &simulation->objects[k]->mesh;
    for (uint32_t t = 0; t < mesh->triangle_count; t++) {
      vec3 cross;
      mesh_triangle_cross(mesh, t, cross);
      passed += glm_vec3_norm(cross) / 2;
      bool is_last = k + 1 == simulation->object_count && t + 1 == mesh->triangle_count;
      for (; done < count && (is_last || (done + 0.5) * total < passed * count); done++) {
        float far = (float)sqrt(random_between(&random, 0, 1)),
              side = (float)random_between(&random, 0, 1);
        vec3 weights = {1 - far, far * side, far * (1 - side)}, point = {0};
        for (int i = 0; i < 3; i++)
          glm_vec3_muladds(mesh->positions[mesh->triangles[t][i]], weights[i], point);
        object_point_to_world(simulation->objects[k], point, particles[done].position);
      }
    }
  }
  // A slow page draws only the first of them.
  for (uint32_t i = count; i > 1; i--) {
    struct particle *other = &particles[random_below(&random, i)], last = particles[i - 1];
    particles[i - 1] = *other;
    *other = last;
  }
}

static void reset(struct simulation *simulation) {
  const struct compute *compute = simulation->state;
  struct particle *particles = allocate(compute->count, sizeof *particles);
  uint64_t random = simulation->seed;
  if (simulation->object_count)
    strew_on_objects(simulation, random, particles, compute->count);
  for (uint32_t i = 0; !simulation->object_count && i < compute->count; i++)
    for (int axis = 0; axis < 3; axis++)
      particles[i].position[axis] =
          (float)random_between(&random, compute->low[axis], compute->high[axis]);
  gpu_write(compute->grid.particles, 0, compute->count * sizeof *particles, particles);
  free(particles);
  if (compute->colors && !gpu_failed(simulation->gpu)) {
    glBindBuffer(GL_COPY_WRITE_BUFFER, compute->colors->buffer);
    glClearBufferData(GL_COPY_WRITE_BUFFER, GL_R32F, GL_RED, GL_FLOAT, &(float){1});
  }
}

static void run(struct simulation *simulation) {
  const struct compute_params *params = simulation->params;
  struct compute *compute = simulation->state;
  struct kernel *kernel = compute->program.kernel;
  if (compute->program.searches) {
    particle_grid_lay_out(&compute->grid, compute->low, compute->high,
                          (float)params->neighbour_radius);
    particle_grid_sort(&compute->grid);
    particle_grid_share(&compute->grid, kernel, params->neighbour_limit);
  }
  uint32_t slice = compute->program.searches ? (uint32_t)(SLICE_PAIRS / params->neighbour_limit)
                                             : compute->count;
  for (uint32_t first = 0; first < compute->count; first += slice) {
    if (first)
      glFlush();
    kernel_set(kernel, "fc_first", first);
    kernel_run(kernel, SMALLER(slice, compute->count - first), compute->buffers, BIND_HEIGHTS);
  }
  gpu_copy(compute->buffers[BIND_NEXT_PARTICLES], compute->grid.particles,
           compute->count * sizeof(struct particle));
}

const struct compute_kind compute_particles = {create, add_layers, reset, run};
