// All that snow meets, as one mesh in the world.
#pragma once

#include "sim/engine/simulation.h"

struct scenery_face {
  uint8_t object; // its index in the scene
  bool takes_snow;
  bool solid; // of a closed part, and so wound outwards; else a sheet with two sides
};

struct scenery {
  struct mesh mesh; // those that take snow come first
  struct scenery_face *faces;
  struct bvh bvh;
  vec3 low, high;    // of what takes snow
  float bottom, top; // a little beyond everything
};

bool scenery_gather(struct scenery *scenery, const struct simulation *simulation,
                    struct error *error);
void scenery_free(struct scenery *scenery);
