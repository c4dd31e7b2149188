// Finds which of many balls a sweeping cone can reach.
#pragma once

#include <cglm/cglm.h>

struct ball {
  vec3 centre;
  float radius;
};

// Zero is empty. Balls that follow each other should lie near each other.
struct balls {
  struct ball *items, *groups;
  size_t count, capacity;
};

// Its axis sweeps from one unit direction to another, a short way off.
struct sweep {
  vec3 apex, from, to;
  float chord; // between the axis and the rim, on the unit sphere
};

// Adds the ball round a box, which is its lowest and its highest corner.
void balls_add(struct balls *balls, vec3 box[2]);
void balls_finish(struct balls *balls);
void balls_free(struct balls *balls);

// Lists, in rising order, those that it may touch within `range`. Returns how many.
uint32_t balls_reached(const struct balls *balls, const struct sweep *sweep, float range,
                       uint32_t *indices);

struct sweep sweep_transformed(const struct sweep *sweep, const mat4 rigid);
