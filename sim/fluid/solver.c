#include "sim/fluid/solver.h"

#include "protocol/support/memory.h"

#include <math.h>

enum { PASS_LIMIT = 100 };
// Of the stable length of a viscous step. At its full length the roughest ripple would never die.
#define PASS_MARGIN 0.8
// In radii: where a splat's push and its colour have died away.
#define PUSH_REACH 4.0
#define COLOR_REACH 1.9

void fluid_solver_init(struct fluid_solver *solver, struct gpu *gpu, struct fluid_grid grid,
                       struct fluid_grid dye_grid, const uint8_t *cover) {
  int width = grid.columns + 1, height = grid.rows + 1;
  *solver = (struct fluid_solver){
      grid, dye_grid,
      .dye_values = gpu_buffer(gpu, sizeof(float[4]) * dye_grid.columns * dye_grid.rows, NULL),
      .centre_velocities = gpu_buffer(gpu, sizeof(float[2]) * grid.columns * grid.rows, NULL)};
  solver->velocities = fluid_image_create(gpu, GL_RG32F, width, height, NULL);
  solver->spare_velocities = fluid_image_create(gpu, GL_RG32F, width, height, NULL);
  solver->paths = fluid_image_create(gpu, GL_RGBA32F, width, height, NULL);
  solver->dye = fluid_image_create(gpu, GL_RGBA32F, dye_grid.columns, dye_grid.rows, NULL);
  solver->spare_dye = fluid_image_create(gpu, GL_RGBA32F, dye_grid.columns, dye_grid.rows, NULL);
  solver->advect = kernel_load(gpu, "fluid/advect.comp", NULL);
  solver->diffuse = kernel_load(gpu, "fluid/diffuse.comp", NULL);
  solver->trace = kernel_load(gpu, "fluid/trace.comp", NULL);
  solver->carry_dye = kernel_load(gpu, "fluid/carry_dye.comp", NULL);
  solver->splat = kernel_load(gpu, "fluid/splat.comp", NULL);
  solver->centres = kernel_load(gpu, "fluid/centres.comp", NULL);
  pressure_init(&solver->pressure, gpu, &grid, cover);
}

void fluid_solver_reset(struct fluid_solver *solver) {
  const struct fluid_image images[] = {solver->velocities, solver->spare_velocities, solver->paths,
                                       solver->dye, solver->pressure.searches};
  for (size_t i = 0; i < COUNT_OF(images); i++)
    fluid_image_fill(&images[i], NULL);
}

static void swap(struct fluid_image *a, struct fluid_image *b) {
  gpu_swap(&a->texture, &b->texture);
}

// The first column and row within `reach` radii of the stroke, and how many there are.
static void find_box(const struct fluid_grid *grid, const struct splat *splat, double reach,
                     double box[4]) {
  for (int axis = 0; axis < 2; axis++) {
    double count = axis ? grid->rows : grid->columns, margin = reach * splat->radius;
    double end = splat->end[axis], start = end - splat->stroke[axis];
    double low = floor((fmin(start, end) - margin) / grid->spacing[axis]);
    double high = ceil((fmax(start, end) + margin) / grid->spacing[axis]);
    bool wraps = grid->wraps && !axis;
    box[axis] = wraps ? low - count * floor(low / count) : CLAMPED(low, 0, count);
    box[2 + axis] = wraps ? fmin(high - low, count) : CLAMPED(high, 0, count) - box[axis];
  }
}

void fluid_solver_splat(struct fluid_solver *solver, const struct splat *splat) {
  const struct fluid_grid *grid = &solver->grid;
  struct kernel *kernel = solver->splat;
  double cells[4], texels[4];
  find_box(grid, splat, PUSH_REACH, cells);
  find_box(&solver->dye_grid, splat, COLOR_REACH, texels);
  fluid_grid_describe(grid, kernel);
  kernel_set_values(kernel, "cell_box", cells, 4);
  kernel_set_values(kernel, "dye_box", texels, 4);
  kernel_set(kernel, "size", grid->columns * grid->spacing[0], grid->rows * grid->spacing[1]);
  kernel_set(kernel, "end", splat->end[0], splat->end[1]);
  kernel_set(kernel, "stroke", splat->stroke[0], splat->stroke[1]);
  kernel_set(kernel, "velocity", splat->velocity[0], splat->velocity[1]);
  kernel_set(kernel, "radius", splat->radius);
  kernel_set(kernel, "grip", splat->grip);
  kernel_set(kernel, "burst", splat->burst);
  kernel_set(kernel, "turn", splat->turn);
  kernel_set(kernel, "color", splat->color[0], splat->color[1], splat->color[2]);
  kernel_set(kernel, "cover", splat->cover);
  BIND_IMAGES(solver->velocities, solver->dye, solver->pressure.levels[0].faces);
  kernel_run_grid(kernel, (uint32_t)fmax(cells[2], texels[2]), (uint32_t)fmax(cells[3], texels[3]),
                  1, NO_BUFFERS);
}

static void advect(struct fluid_solver *solver, const struct fluid_params *params, double seconds) {
  const struct fluid_grid *grid = &solver->grid;
  double side = fmax(grid->columns * grid->spacing[0], grid->rows * grid->spacing[1]);
  kernel_set(solver->advect, "kept", exp(-params->drag * seconds));
  kernel_set(solver->advect, "confinement",
             params->vorticity * seconds * fmin(grid->spacing[0], grid->spacing[1]));
  kernel_set(solver->advect, "lift", params->buoyancy * seconds);
  kernel_set(solver->advect, "speed_limit", fmax(side / seconds / 4, fabs(params->lid_speed)));
  BIND_IMAGES(solver->velocities, solver->spare_velocities, solver->paths,
              solver->pressure.levels[0].faces, solver->dye);
  fluid_grid_run(grid, solver->advect, NO_BUFFERS);
  swap(&solver->velocities, &solver->spare_velocities);
}

// The viscosity at which one plain explicit step is only just stable.
static double explicit_limit(const struct fluid_grid *grid, double seconds) {
  return 0.5 / seconds / (pow(grid->spacing[0], -2) + pow(grid->spacing[1], -2));
}

// s passes go as far as s (s + 1) / 2 explicit steps.
double fluid_solver_viscosity_limit(const struct fluid_solver *solver, double seconds) {
  return PASS_MARGIN * explicit_limit(&solver->grid, seconds) * PASS_LIMIT * (PASS_LIMIT + 1) / 2;
}

static void diffuse(struct fluid_solver *solver, const struct fluid_params *params,
                    double seconds) {
  const struct fluid_grid *grid = &solver->grid;
  double viscosity = fmin(params->viscosity, fluid_solver_viscosity_limit(solver, seconds));
  double steps = viscosity / (PASS_MARGIN * explicit_limit(grid, seconds));
  int passes = (int)CLAMPED(ceil(sqrt(0.25 + 2 * steps) - 0.5), 1, PASS_LIMIT);
  double area = 2 * viscosity * seconds / (passes * (passes + 1));
  kernel_set(solver->diffuse, "spread", area / pow(grid->spacing[0], 2),
             area / pow(grid->spacing[1], 2));
  kernel_set(solver->diffuse, "lid_speed", params->lid_speed);
  for (int pass = 1; pass <= passes; pass++) {
    kernel_set(solver->diffuse, "weight", (2.0 * pass - 1) / pass);
    BIND_IMAGES(solver->velocities, solver->spare_velocities, solver->pressure.levels[0].faces);
    fluid_grid_run(grid, solver->diffuse, NO_BUFFERS);
    swap(&solver->velocities, &solver->spare_velocities);
  }
}

// The paths serve the dye now, and the velocity at the start of the next step.
static void trace(struct fluid_solver *solver, double seconds) {
  fluid_grid_describe(&solver->grid, solver->trace);
  kernel_set_values(solver->trace, "spacing", solver->grid.spacing, 2);
  kernel_set(solver->trace, "seconds", seconds);
  BIND_IMAGES(solver->velocities, solver->paths);
  kernel_run_grid(solver->trace, (uint32_t)solver->paths.width, (uint32_t)solver->paths.height, 1,
                  NO_BUFFERS);
}

static void carry_dye(struct fluid_solver *solver, const struct fluid_params *params,
                      double seconds) {
  const double *spacing = solver->dye_grid.spacing;
  double fineness[2], scale[2], offset[2], spread[2];
  for (int axis = 0; axis < 2; axis++) {
    double corners = axis ? solver->paths.height : solver->paths.width;
    fineness[axis] = solver->grid.spacing[axis] / spacing[axis];
    scale[axis] = 1 / (fineness[axis] * corners);
    offset[axis] = 0.5 * scale[axis] + 0.5 / corners;
    spread[axis] = fmin(params->diffusion * seconds / pow(spacing[axis], 2), 0.2);
  }
  kernel_set_values(solver->carry_dye, "fineness", fineness, 2);
  kernel_set_values(solver->carry_dye, "path_scale", scale, 2);
  kernel_set_values(solver->carry_dye, "path_offset", offset, 2);
  kernel_set_values(solver->carry_dye, "spread", spread, 2);
  kernel_set(solver->carry_dye, "kept", exp(-params->fade * seconds));
  glActiveTexture(GL_TEXTURE0);
  glBindTexture(GL_TEXTURE_2D, solver->paths.texture);
  BIND_IMAGES(solver->dye, solver->spare_dye);
  fluid_grid_run(&solver->dye_grid, solver->carry_dye, NO_BUFFERS);
  swap(&solver->dye, &solver->spare_dye);
}

void fluid_solver_step(struct fluid_solver *solver, const struct fluid_params *params,
                       double seconds) {
  advect(solver, params, seconds);
  if (params->viscosity > 0)
    diffuse(solver, params, seconds);
  pressure_project(&solver->pressure, solver->velocities, params->cycles);
  trace(solver, seconds);
  carry_dye(solver, params, seconds);
}

void fluid_solver_copy_velocities(void *context) {
  const struct fluid_solver *solver = context;
  BIND_IMAGES(solver->velocities);
  fluid_grid_run(&solver->grid, solver->centres, BUFFERS(solver->centre_velocities));
}

void fluid_solver_copy_dye(void *context) {
  const struct fluid_solver *solver = context;
  glBindBuffer(GL_PIXEL_PACK_BUFFER, solver->dye_values);
  fluid_image_read(&solver->dye, NULL);
  glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
}
