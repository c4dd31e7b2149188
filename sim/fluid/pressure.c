#include "sim/fluid/pressure.h"

#include "sim/fluid/faces.h"

#include <stdlib.h>

// A grid this small is solved outright, in less time than more levels would take to dispatch.
enum { COARSEST_CELLS = 160 };
// Sums are taken over this many parts of each column, and then over those.
enum { STRIPS = 4 };

static void load_kernels(struct pressure *pressure, struct gpu *gpu) {
  pressure->kernels.inflow = kernel_load(gpu, "fluid/pressure/inflow.comp", NULL);
  pressure->kernels.start = kernel_load(gpu, "fluid/pressure/start.comp", NULL);
  pressure->kernels.restriction = kernel_load(gpu, "fluid/pressure/restrict.comp", NULL);
  pressure->kernels.coarsest = kernel_load(gpu, "fluid/pressure/coarsest.comp", NULL);
  pressure->kernels.prolong = kernel_load(gpu, "fluid/pressure/prolong.comp", NULL);
  pressure->kernels.sweep = kernel_load(gpu, "fluid/pressure/sweep.comp", NULL);
  pressure->kernels.measure = kernel_load(gpu, "fluid/pressure/measure.comp", NULL);
  pressure->kernels.pace = kernel_load(gpu, "fluid/pressure/pace.comp", NULL);
  pressure->kernels.descend = kernel_load(gpu, "fluid/pressure/descend.comp", NULL);
  pressure->kernels.push = kernel_load(gpu, "fluid/pressure/push.comp", NULL);
}

static void add_level(struct pressure *pressure, struct gpu *gpu, struct fluid_grid grid,
                      cell_faces *faces) {
  pressure->levels[pressure->level_count++] = (struct pressure_level){
      grid, fluid_image_create(gpu, GL_RGBA32F, grid.columns, grid.rows, *faces),
      fluid_image_create(gpu, GL_R32F, grid.columns, grid.rows, NULL),
      fluid_image_create(gpu, GL_R32F, grid.columns, grid.rows, NULL),
      fluid_image_create(gpu, GL_R32F, grid.columns, grid.rows, NULL)};
}

void pressure_init(struct pressure *pressure, struct gpu *gpu, const struct fluid_grid *grid,
                   const uint8_t *cover) {
  *pressure = (struct pressure){
      .searches = fluid_image_create(gpu, GL_RGBA32F, grid->columns, grid->rows, NULL),
      .parts = gpu_buffer(gpu, sizeof(float[4]) * STRIPS * (size_t)grid->columns, NULL),
      .pace = gpu_buffer(gpu, sizeof(float[4]), NULL)};
  load_kernels(pressure, gpu);
  struct fluid_grid level = *grid;
  cell_faces *faces = faces_from_cover(grid, cover);
  add_level(pressure, gpu, level, faces);
  while (level.columns * level.rows > COARSEST_CELLS) {
    struct fluid_grid coarse = {(level.columns + 1) / 2, (level.rows + 1) / 2,
                                .wraps = level.wraps};
    cell_faces *coarse_faces = faces_coarsen(&level, faces, &coarse);
    free(faces);
    faces = coarse_faces;
    level = coarse;
    add_level(pressure, gpu, level, faces);
  }
  float *responses = faces_invert(&level, faces);
  int count = level.columns * level.rows;
  pressure->responses = fluid_image_create(gpu, GL_R32F, count, count, responses);
  free(responses);
  free(faces);
}

// Leaves a close guess at the pressure for the level's loads in its `answer`.
static void v_cycle(const struct pressure *pressure, int index) {
  const struct pressure_level *level = &pressure->levels[index], *coarse = level + 1;
  if (index == pressure->level_count - 1) {
    BIND_IMAGES(level->faces, level->loads, level->spare, level->answer, pressure->responses);
    fluid_grid_run(&level->grid, pressure->kernels.coarsest, NO_BUFFERS);
    return;
  }
  BIND_IMAGES(level->faces, level->loads, level->spare, level->answer);
  fluid_grid_run(&level->grid, pressure->kernels.start, NO_BUFFERS);
  BIND_IMAGES(level->faces, level->loads, level->answer, level->spare, coarse->faces,
              coarse->loads);
  fluid_grid_describe(&level->grid, pressure->kernels.restriction);
  kernel_run_grid(pressure->kernels.restriction, (uint32_t)coarse->grid.columns,
                  (uint32_t)coarse->grid.rows, 1, NO_BUFFERS);
  v_cycle(pressure, index + 1);
  BIND_IMAGES(level->faces, level->loads, level->answer, level->spare, coarse->answer);
  fluid_grid_run(&level->grid, pressure->kernels.prolong, NO_BUFFERS);
  BIND_IMAGES(level->faces, level->loads, level->spare, level->answer);
  fluid_grid_run(&level->grid, pressure->kernels.sweep, NO_BUFFERS);
}

static void descend(const struct pressure *pressure, bool first) {
  const struct pressure_level *top = pressure->levels;
  int strip = (top->grid.rows + STRIPS - 1) / STRIPS, strips = (top->grid.rows + strip - 1) / strip;
  BIND_IMAGES(top->faces, top->loads, top->answer, top->spare, pressure->searches);
  fluid_grid_describe(&top->grid, pressure->kernels.measure);
  kernel_set(pressure->kernels.measure, "strip", strip);
  kernel_run_grid(pressure->kernels.measure, (uint32_t)top->grid.columns, (uint32_t)strips, 1,
                  BUFFERS(pressure->parts));
  kernel_set(pressure->kernels.pace, "part_count", strips * top->grid.columns);
  kernel_set(pressure->kernels.pace, "first", first);
  kernel_run_grid(pressure->kernels.pace, 1, 1, 1, BUFFERS(pressure->parts, pressure->pace));
  kernel_set(pressure->kernels.descend, "first", first);
  fluid_grid_run(&top->grid, pressure->kernels.descend, BUFFERS(pressure->parts, pressure->pace));
}

void pressure_project(const struct pressure *pressure, struct fluid_image velocities, int cycles) {
  const struct pressure_level *top = pressure->levels;
  const double *spacing = top->grid.spacing;
  BIND_IMAGES(top->faces, top->loads, top->answer, top->spare, velocities);
  kernel_set_values(pressure->kernels.inflow, "spacing", spacing, 2);
  fluid_grid_run(&top->grid, pressure->kernels.inflow, NO_BUFFERS);
  for (int cycle = 0; cycle < cycles; cycle++) {
    v_cycle(pressure, 0);
    descend(pressure, cycle == 0);
  }
  BIND_IMAGES(top->faces, top->loads, top->answer, top->spare, pressure->searches, velocities);
  kernel_set_values(pressure->kernels.push, "spacing", spacing, 2);
  fluid_grid_run(&top->grid, pressure->kernels.push, NO_BUFFERS);
}
