// A counting sort. Atomic counters hand out places in a cell in no fixed order, so each particle
// then finds its true slot by counting the lower numbers that share its cell.
#include "sim/particles/grid.h"

enum {
  // llvmpipe ends a shader's loops after 65,535 turns in all.
  TURN_LIMIT = 60000,
  CANDIDATES_A_TURN = 2,
  // Cells are this many times shorter along X, so that a search can trim each row to its sphere.
  SLICES = 4,
  // Keeps rounding errors far below the margin that a search leaves.
  CELLS_A_SIDE = 2048,
  // Above this count, one crowded cell would make the sort quadratic.
  SPLIT_FROM = 16384,
};

bool particle_grid_init(struct particle_grid *grid, struct gpu *gpu, uint32_t count,
                        struct error *error) {
  size_t most = gpu->buffer_limit / sizeof(struct particle);
  if (count > most)
    return REFUSE(error, ERROR_TOO_LARGE, "count is %u, and this device's limit is %zu", count,
                  most);
  uint32_t cell_capacity = 2 * count + 1024;
  *grid = (struct particle_grid){
      .count = count,
      .cell_capacity = cell_capacity,
      .particles = gpu_buffer(gpu, count * sizeof(struct particle), NULL),
      .starts = gpu_buffer(gpu, (cell_capacity + 1) * sizeof(uint32_t), NULL),
      .places = list_image_create(gpu, GL_RGBA32F, count, NULL),
      .motions = list_image_create(gpu, GL_RGBA32F, count, NULL),
      .tickets = gpu_buffer(gpu, count * sizeof(uint32_t[2]), NULL),
      .members = gpu_buffer(gpu, count * sizeof(uint32_t), NULL),
      .enter = kernel_load(gpu, "particles/enter.comp", NULL),
      .place = kernel_load(gpu, "particles/place.comp", NULL),
      .gather = kernel_load(gpu, "particles/gather.comp", NULL),
  };
  if (count > SPLIT_FROM) {
    grid->split = kernel_load(gpu, "particles/split.comp", NULL);
    grid->bucket_starts = gpu_buffer(gpu, (count + 1) * sizeof(uint32_t), NULL);
  }
  scan_init(&grid->scan, gpu, cell_capacity);
  return gpu_check(gpu, error);
}

static double cut_into_cells(struct particle_grid *grid, const vec3 high, double side) {
  double total = 1;
  for (int axis = 0; axis < 3; axis++) {
    double length = high[axis] - grid->low[axis];
    double size = fmax(axis ? side : side / SLICES, length / CELLS_A_SIDE);
    grid->cell_size[axis] = (float)size;
    grid->cells[axis] = (uint32_t)fmax(ceil(length / size), 1);
    total *= grid->cells[axis];
  }
  return total;
}

void particle_grid_lay_out(struct particle_grid *grid, const vec3 low, const vec3 high,
                           float radius) {
  glm_vec3_copy((float *)low, grid->low);
  grid->radius = fmaxf(radius, 1e-9f);
  double side = 1.002 * grid->radius;
  while (cut_into_cells(grid, high, side) > grid->cell_capacity)
    side *= 1.1;
}

static void share_cells(const struct particle_grid *grid, struct kernel *kernel) {
  kernel_set_floats(kernel, "grid_low", grid->low, 1);
  kernel_set(kernel, "cells_a_metre", 1 / grid->cell_size[0], 1 / grid->cell_size[1],
             1 / grid->cell_size[2]);
  kernel_set(kernel, "grid_cells", grid->cells[0], grid->cells[1], grid->cells[2]);
}

void particle_grid_sort(const struct particle_grid *grid) {
  GLuint starts = grid->starts;
  gpu_clear(starts);
  share_cells(grid, grid->enter);
  kernel_run(grid->enter, grid->count, BUFFERS(grid->particles, starts, grid->tickets));
  scan_run(&grid->scan, starts, starts, grid->cells[0] * grid->cells[1] * grid->cells[2]);
  if (grid->split) {
    gpu_clear(grid->bucket_starts);
    kernel_run(grid->split, grid->count, BUFFERS(starts, grid->bucket_starts, grid->tickets));
    starts = grid->bucket_starts;
    scan_run(&grid->scan, starts, starts, grid->count);
  }
  kernel_run(grid->place, grid->count, BUFFERS(starts, grid->tickets, grid->members));
  list_image_bind(&grid->places, 0);
  list_image_bind(&grid->motions, 1);
  kernel_run(grid->gather, grid->count,
             BUFFERS(starts, grid->tickets, grid->members, grid->particles));
}

void particle_grid_share(const struct particle_grid *grid, struct kernel *kernel,
                         double candidate_limit) {
  share_cells(grid, kernel);
  kernel_set_floats(kernel, "cell_size", grid->cell_size, 1);
  kernel_set(kernel, "search_radius", grid->radius);
  kernel_set(kernel, "candidate_limit",
             floor(fmin(candidate_limit, TURN_LIMIT * CANDIDATES_A_TURN)));
}

struct channel *particles_add_channels(struct simulation *simulation, uint32_t count,
                                       struct channel channel) {
  channel.format.columns = count;
  channel.format.components = 3;
  channel.stride = sizeof(struct particle) / sizeof(float);
  struct channel *position = simulation_add_channel(simulation, "position", channel);
  channel.format.step = 0;
  channel.first = offsetof(struct particle, velocity) / sizeof(float);
  simulation_add_channel(simulation, "velocity", channel);
  return position;
}

struct channel *particle_grid_add_channels(const struct particle_grid *grid,
                                           struct simulation *simulation, double step) {
  return particles_add_channels(simulation, grid->count,
                                (struct channel){.format.step = step, .buffer = grid->particles});
}
