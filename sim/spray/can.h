// The spray can: works out on the GPU how much paint a pass lays where, and puts it on the canvas.
#pragma once

#include "sim/gpu/staging.h"
#include "sim/spray/canvas.h"
#include "sim/spray/depth_map.h"
#include "sim/spray/stencils.h"
#include "sim/spray/texel_geometry.h"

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
  struct texel_geometry geometry;
  struct depth_map depth_map;
  struct kernel *plain, *masked; // without a stencil, and with one
  GLuint stencils, tile_buffer, cover_buffer;

  // What this tick's passes have sprayed, in order. It is all read back at once.
  struct staging staging;
  struct sprayed_tile {
    uint32_t tile;
    struct tint tint;
  } * sprayed;
  size_t sprayed_count, sprayed_capacity;
  uint32_t (*covers)[TILE_TEXELS]; // for each of those, after can_read_back()
  size_t cover_capacity;
};

// The map's meshes are those of the simulation's objects.
void can_init(struct can *can, const struct simulation *simulation, const struct texel_map *map,
              const struct stencils *stencils);
void can_free(struct can *can);

// Adds to `sprayed`, without waiting for the GPU. Returns the work, in units of one texel's.
double can_spray(struct can *can, const struct pass *pass);

// Waits for the GPU, if anything was sprayed, and makes the next pass start `sprayed` anew. False
// if the GPU has failed, and then nothing may be laid.
bool can_read_back(struct can *can);

// Puts a range of the tiles that were read back on the canvas.
void can_lay(const struct can *can, size_t first, size_t end, struct canvas *canvas,
             struct stroke_coats *coats);
