#include "sim/sph/liquid.h"

#include <stdio.h>

// The most pairs that a tick's substeps look at, unless that leaves a particle too few, so that a
// liquid crushed into one cell cannot hang the GPU.
#define PAIR_LIMIT 0x1p30
#define FEWEST_CANDIDATES 512

bool liquid_init(struct liquid *liquid, struct gpu *gpu, const struct sph_params *params,
                 const struct room_layout *room, struct error *error) {
  uint32_t count = (uint32_t)params->count;
  liquid->params = params;
  if (!particle_grid_init(&liquid->grid, gpu, count, error) ||
      !tank_measure(&liquid->tank, params, room, error))
    return false;
  particle_grid_lay_out(&liquid->grid, liquid->tank.low, liquid->tank.high,
                        (float)liquid->tank.radius);
  char axes[48], exporting[80];
  snprintf(axes, sizeof axes, "#define AXES %d\n%s", params->dimensions,
           sph_is_ring(params) ? "#define RING" : "");
  snprintf(exporting, sizeof exporting, "%s\n#define EXPORT", axes);
  liquid->density = kernel_load(gpu, "sph/density.comp", axes);
  liquid->export_density = kernel_load(gpu, "sph/density.comp", exporting);
  liquid->move = kernel_load(gpu, "sph/move.comp", axes);
  liquid->pressures = list_image_create(gpu, GL_RGBA32F, count, NULL);
  imprint_list_init(&liquid->imprints, gpu);
  liquid->densities = gpu_buffer(gpu, count * sizeof(float), NULL);
  return true;
}

void liquid_share_pairs(const struct liquid *liquid, struct kernel *kernel) {
  const struct sph_params *params = liquid->params;
  const struct tank *tank = &liquid->tank;
  bool flat = params->dimensions == 2;
  double h = tank->radius, sound = liquid->pacing.sound_speed;
  double share = tank->volume / (M_PI * pow(h, params->dimensions));
  double gradient = (flat ? 30 : 45) * share / h, laplacian = (flat ? 40 : 45) * share / (h * h);
  kernel_set(kernel, "per_radius", 1 / h);
  kernel_set(kernel, "own_density_share", tank->volume * tank_kernel_peak(tank, params));
  kernel_set(kernel, "stiffness", sound * sound / 7);
  kernel_set(kernel, "pressure_scale", gradient);
  kernel_set(kernel, "damping_scale", gradient * params->damping * sound / 2);
  kernel_set(kernel, "viscosity_scale", laplacian * params->viscosity / params->rest_density);
}

void liquid_retune(struct liquid *liquid, double seconds) {
  const struct sph_params *params = liquid->params;
  const struct tank *tank = &liquid->tank;
  struct pacing pacing = liquid->pacing = tank_pacing(tank, params, seconds);
  struct kernel *move = liquid->move, *kernels[] = {liquid->density, liquid->export_density, move};
  for (size_t i = 0; i < COUNT_OF(kernels); i++) {
    particle_grid_share(&liquid->grid, kernels[i],
                        fmax(PAIR_LIMIT / params->count / pacing.substeps, FEWEST_CANDIDATES));
    liquid_share_pairs(liquid, kernels[i]);
    if (sph_is_ring(params))
      kernel_set(kernels[i], "perimeter", tank->size[0]);
  }
  kernel_set(liquid->export_density, "rest_density", params->rest_density);
  kernel_set_floats(move, "tank_low", tank->low, 1);
  kernel_set_floats(move, "tank_high", tank->high, 1);
  kernel_set(move, "substep", pacing.substep);
  kernel_set(move, "speed_limit", 0.5 * tank->radius / pacing.substep);
  kernel_set(move, "wave_speed", pacing.wave_speed);
  kernel_set(move, "wall_margin", tank->spacing / 2);
  kernel_set(move, "wall_stiffness", pacing.wall_stiffness);
  kernel_set(move, "wall_friction", params->friction * sqrt(pacing.wall_stiffness));
}

void liquid_substep(const struct liquid *liquid) {
  const struct particle_grid *grid = &liquid->grid;
  particle_grid_sort(grid);
  list_image_bind(&liquid->pressures, 2);
  kernel_run(liquid->density, grid->count, BUFFERS(grid->starts));
  kernel_run(liquid->move, grid->count, BUFFERS(grid->starts, grid->particles));
}

void liquid_step(struct liquid *liquid, double seconds) {
  const struct sph_params *params = liquid->params;
  vec3 gravity;
  tank_gravity(params, gravity);
  liquid->swing = fmod(liquid->swing + seconds / params->rock_period, 1);
  if (!sph_is_ring(params))
    glm_vec3_rotate(gravity, glm_rad((float)(params->rock * sin(2 * M_PI * liquid->swing))),
                    GLM_ZUP);
  kernel_set_floats(liquid->move, "gravity", gravity, 1);
  pointers_step(&liquid->pointers, liquid->move, seconds);
  imprint_list_share(&liquid->imprints, liquid->move);
  for (int i = 0; i < liquid->pacing.substeps; i++)
    liquid_substep(liquid);
}

void liquid_export_densities(void *context) {
  const struct liquid *liquid = context;
  particle_grid_sort(&liquid->grid);
  kernel_run(liquid->export_density, liquid->grid.count,
             BUFFERS(liquid->grid.starts, liquid->densities));
}
