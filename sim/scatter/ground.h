// Finds places on the objects that a simulation is `on`, as they stood when the scene was loaded.
#pragma once

#include "sim/engine/simulation.h"

struct ground_part {
  const struct object *object;
  vec3 turn[3], shift; // its pose then: where its axes pointed, and its origin
};

struct ground {
  struct ground_part parts[OBJECT_LIMIT];
  int count;
  vec3 low, high;
};

struct footing {
  const struct ground_part *part;
  struct mesh_hit hit; // in the object's space
};

void ground_init(struct ground *ground, const struct simulation *simulation);

// From the object's space. `weight` is 1 for a place and 0 for a direction.
void ground_to_world(const struct ground_part *part, const vec3 local, float weight, vec3 out);

// The highest surface on the upright line through `place`. False if there is none.
bool ground_below(const struct ground *ground, const vec3 place, struct footing *footing);

struct footing ground_nearest(const struct ground *ground, const vec3 place);
