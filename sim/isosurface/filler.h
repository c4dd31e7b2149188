// Where a field's values come from.
#pragma once

#include "protocol/surface/surface.h"
#include "sim/engine/simulation.h"
#include "sim/isosurface/mesher.h"
#include "sim/isosurface/params.h"

// `state` is `state_size` bytes, zeroed. Only `create` and `contour` are needed.
struct field_filler {
  size_t state_size;
  // Makes the field, which stays where it is.
  bool (*create)(void *state, struct simulation *simulation, struct field *field,
                 struct error *error);
  struct contour (*contour)(const void *state, const struct isosurface_params *params);
  // Brings the field up to date. A filler without it never changes.
  void (*fill)(void *state);
  void (*reset)(void *state);
  void (*handle)(void *state, const struct touch *touch);
  void (*step)(void *state, double seconds);
  // Gives the shapes of the latest fill, from which a client can work out the field itself, and
  // returns the number of balls.
  int (*shapes)(const void *state, struct shapes *shapes);
};

extern const struct field_filler ball_filler, particle_filler, volume_filler;
