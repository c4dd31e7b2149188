// A loaded scene: objects, simulations and the context they run in. It belongs to one thread at a
// time. The same spec, seed and events give the same bytes on one driver.
#pragma once

#include "protocol/snapshots/manifest.h"
#include "sim/engine/simulation.h"
#include "sim/engine/visitors.h"

struct scene_setup {
  const struct gpu_device *device;
  uint64_t seed;
  double rate; // ticks a second
  uint32_t epoch;
  struct progress *progress;
  const char *state_folder; // for what a simulation keeps between runs, or NULL to keep nothing
  struct room_layout room;  // zero for the default one
  struct code_guard *guard; // of users' code, or NULL
  bool served;              // people are watching, so a tick goes on without what is late
};

struct scene {
  struct scene_spec spec;
  struct scene_setup setup;
  struct gpu gpu;
  struct object objects[OBJECT_LIMIT];
  struct simulation simulations[SIMULATION_LIMIT];
  struct simulation *order[SIMULATION_LIMIT]; // each after those that it takes something from
  int made_count;
  struct channel channels[CHANNEL_LIMIT];
  int channel_count;
  float poses[OBJECT_LIMIT][7]; // position and quaternion
  bool code_blamed;             // for the context's failure
  struct people people;         // set before each step
  struct visitors visitors;     // the same, as simulations take them
  uint64_t age;                 // ticks since it was loaded or reset

  cJSON *draft; // the scene message and its assets, while the simulations add to them
  struct assets draft_assets;
  struct manifest *manifest;
};

// Returns it at tick 0, with its context current on this thread, or NULL.
struct scene *scene_load(const struct scene_spec *spec, const struct scene_setup *setup,
                         struct error *error);

// Takes NULL. Its context must not be current on another thread, and none is current afterwards.
void scene_free(struct scene *scene);

// Takes up the live parameters of `spec`, a copy of the one that it was loaded from.
void scene_retune(struct scene *scene, const struct scene_spec *spec);

void scene_touch(struct scene *scene, const struct event *event);
void scene_step(struct scene *scene);
void scene_reset(struct scene *scene);
void scene_reset_simulation(struct scene *scene, struct simulation *simulation);

// Seconds since it was loaded or reset. Reduce it as a double before a shader gets it.
static inline double scene_time(const struct scene *scene) {
  return (double)scene->age / scene->setup.rate;
}

// Those that a simulation answers: nobody, if its `people_strength` is 0.
const struct visitors *simulation_visitors(const struct simulation *simulation, double strength);

// The nearest place on the objects that it is on, if one is within `reach`. It has no event.
struct touch simulation_nearest(const struct simulation *simulation, const vec3 point, float reach);

// By full name, such as "ripples.height", or NULL.
struct channel *scene_find_channel(struct scene *scene, const char *name);
struct channel *scene_add_channel(struct scene *scene, struct channel channel);
