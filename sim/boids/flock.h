// A flock's state on the GPU, and its tick.
#pragma once

#include "sim/boids/obstacles.h"
#include "sim/boids/params.h"
#include "sim/boids/shell.h"
#include "sim/boids/swimmers.h"
#include "sim/engine/imprint_list.h"

struct flock {
  struct particle_grid grid;
  struct pointers pointers;
  struct imprint_list imprints;
  struct obstacles obstacles;
  struct shell shell;
  struct swimmers swimmers;
  GLuint predators; // struct particle
  struct kernel *step, *hunt;
  vec3 centre, half_bounds;
  uint32_t tick;
};

// The simulation's state is a struct flock.
bool flock_init(struct simulation *simulation, struct error *error);
void flock_reset(struct simulation *simulation);
void flock_step(struct simulation *simulation, double seconds);

// Of a touch that gives none.
double flock_touch_radius(const struct simulation *simulation);

// Sets the uniforms of shaders/boids/rules.glsl.
void flock_share_rules(const struct boids_params *params, struct kernel *kernel);
