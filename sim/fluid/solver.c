#include "sim/fluid/solver.h"

#include "protocol/support/memory.h"

#include <math.h>

enum { PASS_LIMIT = 100 };
// Of the stable length of a viscous step. At its full length the roughest ripple would never die.
#define PASS_MARGIN 0.8

void fluid_solver_init(struct fluid_solver *solver, struct gpu *gpu, struct fluid_grid grid,
                       struct fluid_grid dye_grid, const uint8_t *cover) {
  int width = grid.columns + 1, height = grid.rows + 1;
  *solver = (struct fluid_solver){
      grid, .dye = dye_create(gpu, dye_grid),
      .centre_velocities = gpu_buffer(gpu, sizeof(float[2]) * grid.columns * grid.rows, NULL)};
  solver->velocities = fluid_image_create(gpu, GL_RG32F, width, height, NULL);
  solver->spare_velocities = fluid_image_create(gpu, GL_RG32F, width, height, NULL);
  solver->paths = fluid_image_create(gpu, GL_RGBA32F, width, height, NULL);
  solver->advect = kernel_load(gpu, "fluid/advect.comp", NULL);
  solver->diffuse = kernel_load(gpu, "fluid/diffuse.comp", NULL);
  solver->trace = kernel_load(gpu, "fluid/trace.comp", NULL);
  solver->carry_dye = kernel_load(gpu, "fluid/carry_dye.comp", NULL);
  solver->splat = kernel_load(gpu, "fluid/splat.comp", NULL);
  solver->push_batch = kernel_load(gpu, "fluid/splat.comp", BATCH_DEFINES "\n#define brush stir");
  solver->paint_batch = kernel_load(gpu, "fluid/splat.comp", BATCH_DEFINES "\n#define brush paint");
  solver->centres = kernel_load(gpu, "fluid/centres.comp", NULL);
  pressure_init(&solver->pressure, gpu, &grid, cover);
}

void fluid_solver_reset(struct fluid_solver *solver) {
  const struct fluid_image images[] = {solver->velocities, solver->spare_velocities, solver->paths,
                                       solver->dye.colors, solver->pressure.searches};
  for (size_t i = 0; i < COUNT_OF(images); i++)
    fluid_image_fill(&images[i], NULL);
}

static void swap(struct fluid_image *a, struct fluid_image *b) {
  gpu_swap(&a->texture, &b->texture);
}

// What lies within `reach` radii of the stroke.
static void find_box(const struct fluid_grid *grid, const struct splat *splat, double reach,
                     double box[4]) {
  double low[2], high[2], margin = reach * splat->radius;
  for (int axis = 0; axis < 2; axis++) {
    double end = splat->end[axis], start = end - splat->stroke[axis];
    low[axis] = (fmin(start, end) - margin) / grid->spacing[axis];
    high[axis] = (fmax(start, end) + margin) / grid->spacing[axis];
  }
  splat_box(grid, low, high, box);
}

static void prepare_brush(const struct fluid_solver *solver, struct kernel *kernel) {
  const struct fluid_grid *grid = &solver->grid;
  fluid_grid_describe(grid, kernel);
  kernel_set(kernel, "size", grid->columns * grid->spacing[0], grid->rows * grid->spacing[1]);
  BIND_IMAGES(solver->velocities, solver->dye.colors, solver->pressure.levels[0].faces);
}

static void run_batch(const struct fluid_solver *solver, struct batch *batch, struct kernel *kernel,
                      const struct fluid_grid *grid, double reach) {
  for (int i = 0; i < batch->count; i++)
    find_box(grid, &batch->splats[i], reach, batch->boxes[i]);
  prepare_brush(solver, kernel);
  batch_run(batch, kernel, grid);
}

void fluid_solver_splat_batch(struct fluid_solver *solver, struct batch *batch) {
  run_batch(solver, batch, solver->push_batch, &solver->grid, PUSH_REACH);
  run_batch(solver, batch, solver->paint_batch, &solver->dye.grid, COLOR_REACH);
}

void fluid_solver_splat(struct fluid_solver *solver, const struct splat *splat) {
  double cells[4], texels[4];
  find_box(&solver->grid, splat, PUSH_REACH, cells);
  find_box(&solver->dye.grid, splat, COLOR_REACH, texels);
  prepare_brush(solver, solver->splat);
  splat_describe(splat, solver->splat);
  kernel_set_values(solver->splat, "cell_box", cells, 4);
  kernel_set_values(solver->splat, "dye_box", texels, 4);
  kernel_run_grid(solver->splat, (uint32_t)fmax(cells[2], texels[2]),
                  (uint32_t)fmax(cells[3], texels[3]), 1, NO_BUFFERS);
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
              solver->pressure.levels[0].faces, solver->dye.colors);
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

void fluid_solver_step(struct fluid_solver *solver, const struct fluid_params *params,
                       double seconds) {
  advect(solver, params, seconds);
  if (params->viscosity > 0)
    diffuse(solver, params, seconds);
  pressure_project(&solver->pressure, solver->velocities, params->cycles);
  trace(solver, seconds);
  dye_carry(&solver->dye, solver->carry_dye,
            &(struct dye_paths){solver->paths, solver->grid.spacing}, params, seconds);
}

void fluid_solver_copy_velocities(void *context) {
  const struct fluid_solver *solver = context;
  BIND_IMAGES(solver->velocities);
  fluid_grid_run(&solver->grid, solver->centres, BUFFERS(solver->centre_velocities));
}
