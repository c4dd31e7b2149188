// The touches that act on particles now. Each is a point, or a ray that acts along its length.
// Kernels read them through shaders/particles/pointers.glsl.
#pragma once

#include "sim/engine/simulation.h"

enum { POINTER_LIMIT = 16 };

struct pointer {
  vec3 origin, direction; // a point has no direction
  vec3 velocity;
  float radius, strength;
  enum event_type type;
  uint32_t sender;
  uint64_t id;
  double age; // seconds since its last event
};

// Zero is none.
struct pointers {
  struct pointer items[POINTER_LIMIT];
  int count;
};

// Takes up an impulse, press, drag or release. Returns the pointer, which the caller may move, or
// NULL if the event makes none. When all are in use, the one silent for longest gives way.
struct pointer *pointers_handle(struct pointers *pointers, const struct touch *touch,
                                double usual_radius);

// Gives them to a kernel.
void pointers_share(const struct pointers *pointers, struct kernel *kernel);

// The same for a tick of `seconds`, and drops those whose time is then up.
void pointers_step(struct pointers *pointers, struct kernel *kernel, double seconds);
