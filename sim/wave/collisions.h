// Waves where another object of the scene moves into the sheet, or the sheet into it. The smaller
// of the two feels for the other with probes spread over its surface.
#pragma once

#include "sim/wave/sheet.h"

enum { PROBE_COUNT = 384 };

struct collider {
  struct mesh_hit *probes;
  float spacing; // between probes
  vec3 bounds[2];
  // As of the last step. The object's own previous pose misses moves made by a live parameter.
  float last_to_world[4][4], last_to_local[4][4];
};

// Zero is empty.
struct collisions {
  struct collider colliders[OBJECT_LIMIT]; // for all of the scene's objects
};

void collisions_init(struct collisions *collisions, const struct scene *scene);
void collisions_free(struct collisions *collisions);

// Takes the objects to have been standing where they are.
void collisions_reset(struct collisions *collisions, const struct scene *scene);

void collisions_step(struct collisions *collisions, struct sheet *sheet, double seconds);
