// The mesh that each member of a flock is drawn as.
#pragma once

#include "sim/engine/simulation.h"

// `name` is one of the scene's objects, or else "fish" or "bird". The result is centred, 1 long at
// its longest, and has at most `triangle_limit` triangles. `own_colors` tells that it is a user's
// model whose colours must not be tinted.
bool body_build(const struct simulation *simulation, const char *name, uint32_t triangle_limit,
                struct mesh *mesh, bool *own_colors, struct error *error);
