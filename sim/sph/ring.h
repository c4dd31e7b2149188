// A sheet that runs round the room's walls and meets itself. It is simulated unrolled: x is metres
// round the plan, and y metres up the wall. The pool on the floor is joined to its foot.
#pragma once

#include "sim/sph/liquid.h"
#include "sim/sph/pool.h"

struct ring {
  const struct room_layout *room;
  struct liquid *liquid;
  struct pool pool;
  // The perimeter is cut into equal columns: see shaders/sph/shore.glsl.
  uint32_t columns;
  GLuint tallies, posts, corners;
  struct list_image shore;
  GLuint rolled; // struct particle, in the world, after ring_roll_up()
  struct kernel *tally, *survey, *pour, *roll;
  uint32_t next_poured;
  double owed; // particles that each pouring finger has yet to get
};

// The liquid's tank is the unrolled walls.
void ring_init(struct ring *ring, struct gpu *gpu, const struct room_layout *room,
               struct liquid *liquid);
void ring_reset(struct ring *ring);
void ring_handle(struct ring *ring, const struct touch *touch, double usual_radius);

// Metres up the wall.
double ring_rest_level(const struct ring *ring);

// Comes before each step of the liquid.
void ring_step(struct ring *ring, double seconds);

// Takes a struct ring.
void ring_roll_up(void *context);
