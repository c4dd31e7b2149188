#include "sim/sph/tank.h"

#include "protocol/support/random.h"

#define COURANT 0.4
#define LEAST_SIDE 1e-3
// Without gravity the liquid is as stiff as under this much.
#define LEAST_GRAVITY 1.0

static double fill_share(const struct sph_params *params, int axis) {
  return axis < params->fill.count ? params->fill.value[axis] : 1;
}

// Whole rows from the floor up. False if they stand higher than the tank.
static bool stack_rows(struct tank *tank, const struct sph_params *params) {
  for (int axis = 0; axis < 3; axis += 2) {
    double fitting = floor(tank->size[axis] * fill_share(params, axis) / tank->spacing + 1e-6);
    tank->lattice[axis] = (uint32_t)CLAMPED(fitting, 1, params->count);
  }
  tank->lattice[1] = (uint32_t)ceil(params->count / ((double)tank->lattice[0] * tank->lattice[2]));
  bool fits = true;
  for (int axis = 0; axis < params->dimensions; axis++)
    fits &= tank->lattice[axis] * tank->spacing <= tank->size[axis] * (1 + 1e-6);
  return fits;
}

double tank_kernel_peak(const struct tank *tank, const struct sph_params *params) {
  return (params->dimensions == 2 ? 4 : 315.0 / 64) /
         (M_PI * pow(tank->radius, params->dimensions));
}

// The kernel summed over an endless lattice. For a wide kernel that is the lattice's own density.
static double lattice_density(const struct tank *tank, const struct sph_params *params) {
  double reach = tank->radius / tank->spacing, sum = 0;
  if (reach > 8)
    return pow(tank->spacing, -params->dimensions);
  int side = (int)reach, depth = params->dimensions == 3 ? side : 0;
  for (int z = -depth; z <= depth; z++)
    for (int y = -side; y <= side; y++)
      for (int x = -side; x <= side; x++)
        sum += pow(fmax(1 - (x * x + y * y + z * z) / (reach * reach), 0), 3);
  return sum * tank_kernel_peak(tank, params);
}

bool tank_measure(struct tank *tank, const struct sph_params *params,
                  const struct room_layout *room, struct error *error) {
  *tank = (struct tank){0};
  const double unrolled[3] = {room_perimeter(room), room_wall_rise(room)};
  double block = 1, farthest = 0;
  for (int axis = 0; axis < 3; axis++) {
    double middle = sph_is_ring(params) ? unrolled[axis] / 2 : params->position.value[axis];
    if (axis < params->dimensions) {
      tank->size[axis] = sph_is_ring(params) ? unrolled[axis] : params->bounds.value[axis];
      if (tank->size[axis] < LEAST_SIDE)
        return REFUSE(error, ERROR_BAD_VALUE, "bounds needs %d sides of at least %g m",
                      params->dimensions, LEAST_SIDE);
      block *= tank->size[axis] * fill_share(params, axis);
      farthest = fmax(farthest, fabs(middle) + tank->size[axis] / 2);
    }
    tank->low[axis] = (float)(middle - tank->size[axis] / 2);
    tank->high[axis] = (float)(middle + tank->size[axis] / 2);
  }
  tank->spacing = pow(block / params->count, 1.0 / params->dimensions);
  while (!stack_rows(tank, params))
    tank->spacing *= 0.995;
  if (tank->spacing < 2e-5 * farthest)
    return REFUSE(error, ERROR_BAD_VALUE,
                  "particles %.3g m apart are too fine for a tank that reaches %.3g m from the "
                  "origin; lower count, or move it nearer",
                  tank->spacing, farthest);
  tank->radius =
      params->smoothing > 0 ? fmax(params->smoothing, tank->spacing / 100) : 2 * tank->spacing;
  double natural = 1 / lattice_density(tank, params);
  tank->volume = params->mass > 0
                     ? CLAMPED(params->mass / params->rest_density, 1e-6 * natural, 1e6 * natural)
                     : natural;
  return true;
}

struct particle *tank_fill(const struct tank *tank, const struct sph_params *params,
                           uint64_t seed) {
  struct particle *particles = allocate((size_t)params->count, sizeof *particles);
  const uint32_t *lattice = tank->lattice;
  for (uint32_t i = 0; i < (uint32_t)params->count; i++) {
    uint32_t at[3] = {i % lattice[0], i / lattice[0] / lattice[2], i / lattice[0] % lattice[2]};
    glm_vec3_copy((float *)tank->low, particles[i].position);
    // A perfect lattice would stand in columns.
    for (int axis = 0; axis < SMALLER(params->dimensions, 3); axis++)
      particles[i].position[axis] +=
          (float)(tank->spacing * (at[axis] + random_between(&seed, 0.49, 0.51)));
  }
  return particles;
}

void tank_world_gravity(const struct sph_params *params, vec3 gravity) {
  param_vector_to_floats(&params->gravity, gravity);
  if (params->gravity.count == 1)
    glm_vec3_copy((vec3){0, -fabsf(gravity[1]), 0}, gravity);
}

void tank_gravity(const struct sph_params *params, vec3 gravity) {
  tank_world_gravity(params, gravity);
  if (sph_is_ring(params))
    gravity[0] = 0;
  if (params->dimensions == 2)
    gravity[2] = 0;
}

// Gravity times depth: that of the liquid at rest, or half the starting block's if that is more.
static double head_of(const struct tank *tank, const struct sph_params *params,
                      const vec3 gravity) {
  double filled = params->count, level = 0, block = 0;
  for (int axis = 0; axis < SMALLER(params->dimensions, 3); axis++) {
    double pull = fmax(fabsf(gravity[axis]), axis == 1 ? LEAST_GRAVITY : 0);
    filled *= tank->spacing / tank->size[axis];
    level += pull * tank->size[axis];
    block += pull * tank->lattice[axis] * tank->spacing;
  }
  return fmax(filled * level, block / 2);
}

struct pacing tank_pacing(const struct tank *tank, const struct sph_params *params,
                          double seconds) {
  vec3 gravity;
  tank_gravity(params, gravity);
  double head = head_of(tank, params, gravity), h = tank->radius;
  double sound = sqrt(params->stiffness > 0 ? 7 * params->stiffness / params->rest_density
                                            : head / (2 * params->compression));
  struct pacing pacing = {fmax(sound, 1e-3), sqrt(head)};
  pacing.wall_stiffness =
      params->wall > 0 ? params->wall : pow(pacing.sound_speed / fmax(h / 2, tank->spacing), 2);

  // Sound and viscosity use up the same margin, so their rates add.
  double rate = pacing.sound_speed * fmax(1, 0.5 + 2 * params->damping) / (COURANT * h) +
                16 * params->viscosity / params->rest_density / (h * h);
  rate = fmax(rate, 4 * sqrt(glm_vec3_norm(gravity) / h));
  rate = fmax(rate, fmax(sqrt(pacing.wall_stiffness), 1 / params->max_step));
  double needed = ceil(seconds * rate - 1e-9);
  pacing.slowed = needed > SUBSTEP_LIMIT;
  pacing.substeps = (int)CLAMPED(needed, 1, SUBSTEP_LIMIT);
  pacing.substep = pacing.slowed ? 1 / rate : seconds / pacing.substeps;
  return pacing;
}
