#include "sim/fluid/room_solver.h"

// In cells² a tick, as in shaders/fluid/room/advect.comp.
#define MOST_SPREAD 0.2

void room_solver_reset(struct room_solver *solver) {
  list_image_fill(&solver->multigrid.levels[0].answer, NULL);
  for (int c = 0; c < solver->chart_count; c++) {
    struct room_chart *chart = &solver->charts[c];
    const struct fluid_image images[] = {chart->flow, chart->pushes, chart->paths,
                                         chart->dye.colors};
    for (size_t i = 0; i < COUNT_OF(images); i++)
      fluid_image_fill(&images[i], NULL);
  }
}

// For kernels that include fluid/room/chart.glsl.
static void bind_chart(const struct room_chart *chart, struct fluid_image fourth) {
  BIND_IMAGES(chart->traits, chart->flow, chart->pushes, fourth);
  fluid_image_sample(&chart->corners, 1);
}

static void describe_dye(const struct room_chart *chart, struct kernel *kernel) {
  const struct lattice *cells = &chart->cells, *texels = &chart->texels;
  kernel_set(kernel, "to_dye", lattice_coordinate(texels, 0, cells->low[0]),
             lattice_coordinate(texels, 1, cells->low[1]),
             cells->grid.spacing[0] / texels->grid.spacing[0]);
}

// What lies within `reach` radii of the stroke, and a cell more for the sides that cells own.
static bool find_box(const struct room_chart *chart, const struct lattice *lattice,
                     const struct splat *splat, double reach, double box[4]) {
  double centre[3], low[2], high[2];
  box[0] = box[1] = box[2] = box[3] = 0;
  for (int axis = 0; axis < 3; axis++)
    centre[axis] = splat->end[axis] - splat->stroke[axis] / 2;
  double radius =
      reach * splat->radius + glm_vec3_norm((float *)splat->stroke) / 2 + lattice->grid.spacing[0];
  if (!atlas_box(&chart->solver->atlas, lattice->chart, centre, radius, low, high))
    return false;
  for (int axis = 0; axis < 2; axis++) {
    low[axis] = lattice_coordinate(lattice, axis, low[axis]);
    high[axis] = lattice_coordinate(lattice, axis, high[axis]);
  }
  splat_box(&lattice->grid, low, high, box);
  return true;
}

static void prepare_brush(const struct room_chart *chart, struct kernel *kernel) {
  fluid_grid_describe(&chart->cells.grid, kernel);
  BIND_IMAGES(chart->traits, chart->flow, chart->pushes, chart->normals, chart->dye.colors);
  fluid_image_sample(&chart->corners, 1);
}

static void run_brush(const struct room_chart *chart, const struct lattice *lattice,
                      struct kernel *kernel, const struct splat *splat, double reach) {
  double box[4];
  if (!find_box(chart, lattice, splat, reach, box))
    return;
  splat_describe(splat, kernel);
  kernel_set_floats(kernel, "normal", splat->normal, 1);
  kernel_set_values(kernel, "box", box, 4);
  prepare_brush(chart, kernel);
  kernel_run_grid(kernel, (uint32_t)box[2], (uint32_t)box[3], 1, NO_BUFFERS);
}

static void run_batch(const struct room_chart *chart, const struct lattice *lattice,
                      struct kernel *kernel, struct batch *batch, double reach) {
  for (int i = 0; i < batch->count; i++)
    find_box(chart, lattice, &batch->splats[i], reach, batch->boxes[i]);
  prepare_brush(chart, kernel);
  batch_run(batch, kernel, &lattice->grid);
}

void room_solver_splat_batch(struct room_solver *solver, struct batch *batch) {
  for (int c = 0; c < solver->chart_count; c++) {
    struct room_chart *chart = &solver->charts[c];
    run_batch(chart, &chart->cells, solver->push_batch, batch, PUSH_REACH);
    describe_dye(chart, solver->paint_batch);
    run_batch(chart, &chart->texels, solver->paint_batch, batch, COLOR_REACH);
  }
}

void room_solver_splat(struct room_solver *solver, const struct splat *splat) {
  vec3 across;
  glm_vec3_crossn((float *)splat->normal, fabsf(splat->normal[1]) < 0.7f ? GLM_YUP : GLM_ZUP,
                  across);
  kernel_set_floats(solver->push, "across", across, 1);
  for (int c = 0; c < solver->chart_count; c++) {
    struct room_chart *chart = &solver->charts[c];
    run_brush(chart, &chart->cells, solver->push, splat, PUSH_REACH);
    describe_dye(chart, solver->paint);
    run_brush(chart, &chart->texels, solver->paint, splat, COLOR_REACH);
  }
}

double room_solver_viscosity_limit(const struct room_solver *solver, double seconds) {
  return MOST_SPREAD * pow(room_solver_spacing(solver), 2) / seconds;
}

// In cells. A longer one could start beyond the margin.
static double longest_path(const struct room_solver *solver) {
  return solver->margin - 1;
}

static void advect(struct room_solver *solver, const struct fluid_params *params, double seconds) {
  kernel_set(solver->advect, "kept", exp(-params->drag * seconds));
  kernel_set(solver->advect, "spread", params->viscosity * seconds);
  kernel_set(solver->advect, "curl_limit", longest_path(solver) / seconds);
  list_image_bind(&solver->multigrid.levels[0].loads, 4);
  for (int c = 0; c < solver->chart_count; c++) {
    struct room_chart *chart = &solver->charts[c];
    bind_chart(chart, chart->paths);
    fluid_grid_run(&chart->cells.grid, solver->advect, NO_BUFFERS);
  }
}

static void gather(const struct room_solver *solver, const struct room_chart *chart) {
  bind_chart(chart, chart->ranges);
  list_image_bind(&chart->sources, 4);
  list_image_bind(&solver->multigrid.levels[0].answer, 5);
  list_image_bind(&solver->multigrid.levels[0].loads, 6);
  fluid_grid_run(&chart->cells.grid, solver->gather, NO_BUFFERS);
}

// The paths serve the dye now, and the curl at the start of the next step.
static void trace(const struct room_solver *solver, const struct room_chart *chart,
                  const struct fluid_params *params, double seconds) {
  struct kernel *kernel = solver->trace;
  kernel_set(kernel, "seconds", seconds);
  kernel_set(kernel, "longest_path", longest_path(solver));
  kernel_set(kernel, "confinement",
             params->vorticity * seconds * pow(room_solver_spacing(solver), 2));
  kernel_set(kernel, "lift", params->buoyancy * seconds);
  describe_dye(chart, kernel);
  BIND_IMAGES(chart->traits, chart->flow, chart->pushes, chart->paths, chart->dye.colors);
  fluid_image_sample(&chart->flow, 0);
  fluid_image_sample(&chart->corners, 1);
  fluid_grid_run(&chart->cells.grid, kernel, NO_BUFFERS);
}

static void carry_dye(const struct room_solver *solver, struct room_chart *chart,
                      const struct fluid_params *params, double seconds) {
  struct dye_paths paths = {chart->paths, chart->cells.grid.spacing};
  for (int axis = 0; axis < 2; axis++)
    paths.corner[axis] = lattice_coordinate(&chart->cells, axis, chart->texels.low[axis]) - 0.5;
  dye_carry(&chart->dye, solver->carry_dye, &paths, params, seconds);
}

static void stitch(const struct room_solver *solver, const struct room_chart *chart) {
  for (int from = 0; from < solver->chart_count; from++) {
    if (!chart->stitches[from].count)
      continue;
    BIND_IMAGES(chart->dye.colors);
    list_image_bind(&chart->stitches[from], 1);
    fluid_image_sample(&solver->charts[from].dye.colors, 0);
    kernel_run(solver->stitch, chart->stitches[from].count, NO_BUFFERS);
  }
}

void room_solver_step(struct room_solver *solver, const struct fluid_params *params,
                      double seconds) {
  advect(solver, params, seconds);
  for (int cycle = 0; cycle < params->cycles; cycle++)
    multigrid_cycle(&solver->multigrid);
  for (int c = 0; c < solver->chart_count; c++) {
    struct room_chart *chart = &solver->charts[c];
    gather(solver, chart);
    trace(solver, chart, params, seconds);
    carry_dye(solver, chart, params, seconds);
  }
  for (int c = 0; c < solver->chart_count; c++)
    stitch(solver, &solver->charts[c]);
}

void room_chart_copy_velocities(void *context) {
  const struct room_chart *chart = context;
  bind_chart(chart, chart->paths);
  fluid_grid_run(&chart->cells.grid, chart->solver->centres, BUFFERS(chart->centre_velocities));
}
