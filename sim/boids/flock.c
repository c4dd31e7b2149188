#include "sim/boids/flock.h"

#include "protocol/support/random.h"
#include "sim/engine/scene.h"

// The most pairs that a tick looks at, so that a huge flock in one cell cannot hang the GPU.
#define PAIR_LIMIT 0x1p33
#define SLICE_PAIRS 0x1p29
#define FRIGHT_SECONDS 0.6
#define LEAST_SHELL 0.01
#define PERSON_SIZE 0.85 // against a touch

bool flock_init(struct simulation *simulation, struct error *error) {
  const struct boids_params *params = simulation->params;
  struct flock *flock = simulation->state;
  struct gpu *gpu = simulation->gpu;
  if (params->bounds.count == 2)
    return REFUSE(error, ERROR_BAD_VALUE, "bounds takes one number or three, not two");
  param_vector_to_floats(&params->position, flock->centre);
  param_vector_to_floats(&params->bounds, flock->half_bounds);
  const char *defines = params->shell > 0 ? "#define SHELL" : NULL;
  if (defines) {
    shell_init(&flock->shell, &simulation->scene->setup.room, fmax(params->shell, LEAST_SHELL));
    glm_vec3_center(flock->shell.low, flock->shell.high, flock->centre);
    glm_vec3_sub(flock->shell.high, flock->shell.low, flock->half_bounds);
  }
  glm_vec3_scale(flock->half_bounds, 0.5f, flock->half_bounds);
  flock->step = kernel_load(gpu, "boids/step.comp", defines);
  flock->hunt = params->predators ? kernel_load(gpu, "boids/hunt.comp", defines) : NULL;
  imprint_list_init(&flock->imprints, gpu);
  flock->predators = gpu_buffer(gpu, (size_t)params->predators * sizeof(struct particle), NULL);
  return particle_grid_init(&flock->grid, gpu, (uint32_t)params->count, error) &&
         obstacles_init(&flock->obstacles, simulation, (float)params->obstacle_radius, error);
}

// Anywhere in the box but the clearing, and already circling if there is a swirl.
static struct particle newcomer(const struct simulation *simulation, uint64_t *random) {
  const struct boids_params *params = simulation->params;
  const struct flock *flock = simulation->state;
  vec3 offset, heading;
  int tries = 0;
  do {
    for (int axis = 0; axis < 3; axis++)
      offset[axis] = flock->half_bounds[axis] * (float)random_between(random, -1, 1);
  } while (hypotf(offset[0], offset[2]) < params->clearing && ++tries < 16);
  double rise = random_between(random, -1, 1), angle = random_between(random, 0, 2 * M_PI);
  double level = sqrt(1 - rise * rise);
  glm_vec3_copy((vec3){(float)(level * cos(angle)), (float)rise, (float)(level * sin(angle))},
                heading);
  vec3 onward = {offset[2], 0, -offset[0]};
  glm_vec3_normalize(onward);
  glm_vec3_muladds(onward, 3 * glm_signf((float)params->swirl), heading);

  struct particle particle = {0};
  glm_vec3_add((float *)flock->centre, offset, particle.position);
  glm_vec3_scale_as(heading, (float)(params->max_speed * random_between(random, 0.5, 1)),
                    particle.velocity);
  return particle;
}

static struct particle newcomer_in_shell(const struct simulation *simulation, uint64_t *random) {
  const struct boids_params *params = simulation->params;
  struct particle particle = shell_newcomer(&((struct flock *)simulation->state)->shell, random);
  glm_vec3_scale(particle.velocity, (float)params->max_speed, particle.velocity);
  return particle;
}

static void populate(const struct simulation *simulation, GLuint buffer, int count, uint64_t seed) {
  struct particle *particles = allocate((size_t)count, sizeof *particles);
  const struct flock *flock = simulation->state;
  for (int i = 0; i < count; i++)
    particles[i] = (flock->shell.room ? newcomer_in_shell : newcomer)(simulation, &seed);
  gpu_write(buffer, 0, (size_t)count * sizeof *particles, particles);
  free(particles);
}

void flock_reset(struct simulation *simulation) {
  const struct boids_params *params = simulation->params;
  struct flock *flock = simulation->state;
  populate(simulation, flock->grid.particles, params->count, simulation->seed);
  populate(simulation, flock->predators, params->predators, ~simulation->seed);
  if (params->sketches)
    swimmers_scatter(simulation);
  flock->pointers.count = 0;
  flock->tick = 0;
}

void flock_share_rules(const struct boids_params *params, struct kernel *kernel) {
  kernel_set(kernel, "radii_squared", pow(params->separation_radius, 2),
             pow(params->alignment_radius, 2), pow(params->cohesion_radius, 2));
  kernel_set(kernel, "rule_weights", params->separation_weight, params->alignment_weight,
             params->cohesion_weight);
  kernel_set(kernel, "max_speed", params->max_speed);
  kernel_set(kernel, "max_force", params->max_force);
  kernel_set(kernel, "view_cosine",
             params->field_of_view < 360 ? cos(params->field_of_view * M_PI / 360) : -2);
}

static void share_habitat(const struct simulation *simulation, struct kernel *kernel,
                          double seconds) {
  const struct boids_params *params = simulation->params;
  const struct flock *flock = simulation->state;
  kernel_set_floats(kernel, "centre", flock->centre, 1);
  kernel_set_floats(kernel, "half_bounds", flock->half_bounds, 1);
  kernel_set(kernel, "wall_weight", params->wall_weight);
  kernel_set(kernel, "clearing", params->clearing);
  kernel_set(kernel, "obstacle_radius", params->obstacle_radius);
  kernel_set(kernel, "obstacle_weight", params->obstacle_weight);
  kernel_set(kernel, "seconds", seconds);
  if (flock->shell.room)
    shell_share(&flock->shell, kernel);
  obstacles_share(&flock->obstacles, simulation, kernel);
}

// The cells reach past the box as far as a boid takes to turn back, within reason.
static void sort(struct flock *flock, const struct boids_params *params) {
  double overshoot = params->max_speed * params->max_speed / fmax(2 * params->wall_weight, 1e-6);
  vec3 low, high;
  for (int axis = 0; axis < 3; axis++) {
    float reach = flock->half_bounds[axis] + fminf((float)overshoot, flock->half_bounds[axis]);
    low[axis] = flock->centre[axis] - reach;
    high[axis] = flock->centre[axis] + reach;
  }
  double radius =
      fmax(params->separation_radius, fmax(params->alignment_radius, params->cohesion_radius));
  particle_grid_lay_out(&flock->grid, low, high, (float)radius);
  particle_grid_sort(&flock->grid);
}

static void hunt(struct simulation *simulation, double seconds) {
  const struct boids_params *params = simulation->params;
  struct flock *flock = simulation->state;
  share_habitat(simulation, flock->hunt, seconds);
  kernel_set(flock->hunt, "predator_radius", params->predator_radius);
  kernel_set(flock->hunt, "boid_count", params->count);
  kernel_set(flock->hunt, "speed", params->predator_speed * params->max_speed);
  kernel_run(flock->hunt, (size_t)params->predators,
             BUFFERS(flock->grid.particles, flock->predators));
}

double flock_touch_radius(const struct simulation *simulation) {
  const struct boids_params *params = simulation->params;
  const struct flock *flock = simulation->state;
  if (params->touch_radius > 0)
    return params->touch_radius;
  return flock->shell.room ? flock->shell.depth : glm_vec3_max((float *)flock->half_bounds) / 2.0;
}

// A shell lies behind the surfaces that people bear on. In a box, they stand among the flock.
static void list_people(const struct simulation *simulation) {
  const struct boids_params *params = simulation->params;
  struct flock *flock = simulation->state;
  const struct visitors *visitors = simulation_visitors(simulation, params->people_strength);
  const struct room_layout *room = flock->shell.room;
  double radius = PERSON_SIZE * flock_touch_radius(simulation);
  flock->imprints.count = 0;
  for (const struct visitor *one = visitors->items; one < visitors->items + visitors->count;
       one++) {
    struct listed_imprint own = imprint_listed(one, &one->floor, radius, params->people_strength);
    if (!room)
      visitor_chest(one, own.place);
    if (!room || room->lit.floor)
      imprint_list_add(&flock->imprints, own);
    if (room)
      imprint_list_add(&flock->imprints,
                       imprint_listed(one, &one->wall, radius, params->people_strength));
  }
}

static void swim(struct simulation *simulation, double seconds) {
  struct flock *flock = simulation->state;
  share_habitat(simulation, flock->swimmers.kernel, seconds);
  pointers_share(&flock->pointers, flock->swimmers.kernel);
  imprint_list_share(&flock->imprints, flock->swimmers.kernel);
  swimmers_step(simulation, seconds);
}

// Those within the cohesion radius: in a ball, or in a disc if the shell is thinner than that.
static double usual_company(const struct flock *flock, const struct boids_params *params) {
  double radius = params->cohesion_radius, depth = flock->shell.depth;
  double share = radius / hypot(radius, 0.6 * depth);
  return fmax(params->count / shell_area(&flock->shell) * M_PI * radius * radius * share, 1);
}

void flock_step(struct simulation *simulation, double seconds) {
  const struct boids_params *params = simulation->params;
  struct flock *flock = simulation->state;
  struct kernel *step = flock->step;
  list_people(simulation);
  if (params->sketches)
    swim(simulation, seconds);
  sort(flock, params);
  particle_grid_share(&flock->grid, step,
                      fmin(params->neighbour_limit ? (double)params->neighbour_limit : INFINITY,
                           PAIR_LIMIT / params->count));
  flock_share_rules(params, step);
  share_habitat(simulation, step, seconds);
  pointers_step(&flock->pointers, step, seconds);
  imprint_list_share(&flock->imprints, step);
  flock->tick++;
  kernel_set(step, "tick", flock->tick);
  kernel_set(step, "fright_kept", exp(-seconds / FRIGHT_SECONDS));
  kernel_set(step, "predator_count", params->predators);
  kernel_set(step, "predator_radius", params->predator_radius);
  kernel_set(step, "predator_weight", params->predator_weight);
  kernel_set(step, "touch_weight", params->touch_weight);
  kernel_set(step, "hold_sign", params->touch == TOUCH_SCATTERS ? 1 : -1);
  kernel_set(step, "startle", params->startle);
  kernel_set(step, "curiosity", params->curiosity);
  kernel_set(step, "swirl", params->swirl);
  kernel_set(step, "level", params->level);
  if (flock->shell.room)
    kernel_set(step, "usual_company", params->crowding * usual_company(flock, params));
  // In slices, so that even a flock in one cell gives a driver no reason to think the GPU has hung.
  uint32_t count = flock->grid.count,
           slice = (uint32_t)fmax(SLICE_PAIRS / fmin(count, PAIR_LIMIT / count), 1);
  for (uint32_t first = 0; first < count; first += slice) {
    kernel_set(step, "first_slot", first);
    kernel_run(step, SMALLER(slice, count - first),
               BUFFERS(flock->grid.starts, flock->grid.particles, flock->predators));
    glFlush();
  }
  if (flock->hunt)
    hunt(simulation, seconds);
}
