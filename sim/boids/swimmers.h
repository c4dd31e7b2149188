// Sketches that swim with a flock. Each has a slot, in which shaders/boids/swim.comp moves it.
#pragma once

#include "sim/boids/params.h"
#include "sim/engine/simulation.h"
#include "sim/engine/sketch_roll.h"

// The residents' come first. Some are spare, for those that are leaving.
enum { SWIMMER_SLOTS = RESIDENT_LIMIT + SKETCH_LIMIT + 24 };

struct swimmer {
  float age;      // seconds since its entrance, up to a limit
  float presence; // 0 to 1; it shrinks as it leaves
  float chance;   // 0 to 1, so that no two swim alike
  bool on_floor, leaving;
};

struct swimmers {
  struct swimmer slots[SWIMMER_SLOTS];
  // A guest's sketch, or from -1 down a resident's design, or 0 for an empty slot.
  int32_t ids[SWIMMER_SLOTS];
  struct channel *ids_channel;
  int guest_count;
  float crowding; // scales all sizes
  uint64_t random;
  GLuint motions, before, orders;
  struct kernel *kernel;
};

// The simulation's state is a struct flock. This declares the channels and the layer too.
bool swimmers_init(struct simulation *simulation, struct error *error);

// Puts all that there are in places drawn by lot.
void swimmers_scatter(struct simulation *simulation);

void swimmers_take_roll(struct simulation *simulation, const struct sketch_roll *roll);

// The kernel must have been given the habitat, the pointers and the imprints.
void swimmers_step(struct simulation *simulation, double seconds);
