// A mesh in the form that pages draw.
#pragma once

#include "protocol/snapshots/asset.h"
#include "sim/geometry/mesh.h"

// Corners that agree become one drawn vertex, which remembers the welded vertex that it is at.
cJSON *mesh_to_assets(const struct mesh *mesh, struct assets *assets);

// For each drawn vertex, one of its corners, as 3 × triangle + k. The caller frees them.
uint32_t *mesh_drawn_corners(const struct mesh *mesh, uint32_t *count);
