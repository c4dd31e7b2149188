// What other simulations may ask of a liquid made of particles.
#pragma once

#include "sim/engine/simulation.h"

// The tank's box in the world, and the distance between particles at rest. False unless the
// simulation is an `sph` in three dimensions. It needs only the parameters, so it works before the
// simulation is created.
bool sph_extent(const struct simulation *simulation, vec3 low, vec3 high, float *spacing);
