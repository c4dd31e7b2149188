// The sizes and time steps that follow from a liquid's parameters.
#pragma once

#include "sim/geometry/room_layout.h"
#include "sim/particles/grid.h"
#include "sim/sph/params.h"

enum { SUBSTEP_LIMIT = 512 };

struct tank {
  vec3 low, high; // a sheet has no depth
  double size[3];
  uint32_t lattice[3]; // particles along each side of the starting block
  double spacing, radius;
  double volume; // of a particle at the rest density
};

struct pacing {
  double sound_speed, wave_speed, wall_stiffness;
  double substep;
  int substeps;
  bool slowed; // the substeps do not add up to a whole tick
};

// A ring's tank is the room's walls, unrolled from the origin.
bool tank_measure(struct tank *tank, const struct sph_params *params,
                  const struct room_layout *room, struct error *error);

// The starting block, at rest. The caller frees it.
struct particle *tank_fill(const struct tank *tank, const struct sph_params *params, uint64_t seed);

// As the parameter gives it.
void tank_world_gravity(const struct sph_params *params, vec3 gravity);

// The part that is the same all over the tank, before any rocking.
void tank_gravity(const struct sph_params *params, vec3 gravity);

struct pacing tank_pacing(const struct tank *tank, const struct sph_params *params, double seconds);

// The poly6 kernel at its middle.
double tank_kernel_peak(const struct tank *tank, const struct sph_params *params);
