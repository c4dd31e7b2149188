// Measures of an inflated body.
#pragma once

#include "sim/geometry/mesh.h"

// It is one closed surface with no handles, and every triangle faces outwards.
void assert_is_solid(const struct mesh *mesh);

// Every vertex and the middle of every triangle lies within `share` of a sphere 1 across, and so
// does the volume.
void assert_is_ball(const struct mesh *mesh, double share);

// Whether it hides this point when seen along Z. If so, `uv` gets the texture coordinates there.
bool body_covers(const struct mesh *mesh, double x, double y, float uv[2]);
