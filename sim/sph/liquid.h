// A liquid's state on the GPU, and its substeps.
#pragma once

#include "sim/engine/imprint_list.h"
#include "sim/particles/pointers.h"
#include "sim/sph/tank.h"

struct liquid {
  const struct sph_params *params;
  struct tank tank;
  struct pacing pacing;
  struct particle_grid grid;
  struct imprint_list imprints;
  struct pointers pointers;
  struct list_image pressures;
  GLuint densities; // in the particles' order, after liquid_export_densities()
  struct kernel *density, *export_density, *move;
  double swing; // how far through its rocking it is, from 0 to 1
};

bool liquid_init(struct liquid *liquid, struct gpu *gpu, const struct sph_params *params,
                 const struct room_layout *room, struct error *error);

// Takes up the live parameters, for ticks of `seconds`.
void liquid_retune(struct liquid *liquid, double seconds);

// Sets the uniforms of shaders/sph/pairs.glsl.
void liquid_share_pairs(const struct liquid *liquid, struct kernel *kernel);

void liquid_substep(const struct liquid *liquid);
void liquid_step(struct liquid *liquid, double seconds);

// Of the positions as they are now. Takes a struct liquid.
void liquid_export_densities(void *context);
