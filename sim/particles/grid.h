// Particles, and a uniform grid that finds their neighbours. Sorting leaves them in the order of
// their cells, and within a cell in the order of their numbers, so sums over neighbours repeat bit
// for bit. Kernels search it through shaders/particles/neighbours.glsl.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/gpu/list_image.h"
#include "sim/gpu/scan.h"

// Numbers travel as floats, which are exact this far.
#define PARTICLE_LIMIT 16000000

struct particle {
  float position[3], unused;
  float velocity[3], extra; // `extra` is the simulation's own
};

// The context owns all that it holds.
struct particle_grid {
  uint32_t count, cell_capacity;
  GLuint particles;          // struct particle, never reordered
  GLuint starts;             // each cell's first slot
  struct list_image places;  // by slot: position and number
  struct list_image motions; // by slot: velocity and extra

  float low[3], cell_size[3], radius;
  uint32_t cells[3];

  GLuint tickets, members, bucket_starts;
  struct scan scan;
  struct kernel *enter, *split, *place, *gather;
};

bool particle_grid_init(struct particle_grid *grid, struct gpu *gpu, uint32_t count,
                        struct error *error);

// Fits cells to a box, for searches as far as `radius`. Particles outside the box are found too.
void particle_grid_lay_out(struct particle_grid *grid, const vec3 low, const vec3 high,
                           float radius);

// Leaves `places` and `motions` bound to image units 0 and 1.
void particle_grid_sort(const struct particle_grid *grid);

// Sets the uniforms of a kernel that searches. A particle with more than `candidate_limit` others
// in the cells about it sees an even sample of them.
void particle_grid_share(const struct particle_grid *grid, struct kernel *kernel,
                         double candidate_limit);

// Declares the channels "position", which is streamed in steps of `step`, and "velocity".
struct channel *particle_grid_add_channels(const struct particle_grid *grid,
                                           struct simulation *simulation, double step);

// The same for any buffer of particles. `channel` gives the buffer, the step and what prepares it.
struct channel *particles_add_channels(struct simulation *simulation, uint32_t count,
                                       struct channel channel);
