// What the parts of a compute simulation share.
#pragma once

#include "sim/compute/params.h"
#include "sim/compute/program.h"
#include "sim/engine/imprint_list.h"
#include "sim/particles/grid.h"
#include "sim/particles/pointers.h"
#include "sim/picture/input.h"

// As in shaders/compute.
enum binding {
  BIND_STARTS,
  BIND_LINKS, // for points
  BIND_POINTS,
  BIND_PARTICLES = BIND_LINKS, // for particles
  BIND_NEXT_PARTICLES,
  BIND_STATES,
  BIND_NEXT_STATES,
  BIND_COLORS,
  BIND_HEIGHTS,
  BIND_POSES,
  BIND_COUNT,
};

// Points or particles.
struct compute_kind {
  // Sets the count and its own buffers, and declares its channels.
  bool (*create)(struct simulation *simulation, struct error *error);
  bool (*add_layers)(struct simulation *simulation, struct error *error);
  void (*reset)(struct simulation *simulation);
  // Runs one pass over all of them.
  void (*run)(struct simulation *simulation);
};

extern const struct compute_kind compute_points, compute_particles;

struct compute {
  const struct compute_kind *kind;
  struct compute_needs needs;
  struct compute_program program;
  uint32_t count;
  uint64_t frame;
  GLuint buffers[BIND_COUNT];
  struct channel *states, *colors, *shown; // the last has heights or positions
  vec3 low, high;
  struct pointers pointers;
  struct imprint_list imprints; // two for each person: at their feet, and at a wall
  struct picture_input *images[ISF_IMAGE_LIMIT];
  int image_count;

  struct picture_layout layout; // of points
  uint32_t *guide;
  struct particle_grid grid;
};
