// The spray can: works out on the GPU how much paint a pass lays where, and puts it on the canvas.
#pragma once

#include "sim/spray/canvas.h"
#include "sim/spray/depth_map.h"
#include "sim/spray/stencils.h"
#include "sim/spray/survey.h"

struct pass {
  struct sweep sweep; // in the world
  struct tint tint;
  float flow;
  float laid;  // the flow with which the stroke has already sprayed along `sweep.from`
  float dwell; // share of a whole spray along `sweep.to` that lands even so
  int stencil;
  uint32_t seed; // of the grain
};

struct can {
  const struct simulation *simulation;
  struct survey survey;
  struct depth_map depth_map;
  struct kernel *plain, *masked; // without a stencil, and with one
  GLuint stencils, tile_buffer, cover_buffer;
  uint32_t *covers;
};

// The map's meshes are those of the simulation's objects.
void can_init(struct can *can, const struct simulation *simulation, const struct texel_map *map,
              const struct stencils *stencils);
void can_free(struct can *can);

// Returns the work that it took, in units of one texel's. With no canvas it is a dry run.
double can_spray(struct can *can, const struct pass *pass, struct canvas *canvas,
                 struct trace *trace);
