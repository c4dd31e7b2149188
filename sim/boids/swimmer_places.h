// Where a sketch starts to swim.
#pragma once

#include "sim/boids/flock.h"

// As shaders/boids/swim.comp has it. All before `way` is streamed.
struct swimmer_motion {
  float position[3], size;
  float heading[3], age;
  float up[3], effort;
  float way; // along a wall: above 0 to the right
  float speed, wander, fright;
};

bool flock_has_walls(const struct flock *flock);

// In square metres: what guests' sketches have to spread over.
double swimmers_area(const struct flock *flock);

struct swimmer_motion swimmer_anywhere(const struct flock *flock, bool on_floor, uint64_t *random);

// Facing the audience as it was drawn. Those with neighbouring ids enter apart.
struct swimmer_motion swimmer_at_entrance(const struct flock *flock,
                                          const struct boids_params *params,
                                          struct sketch_entry entry);
