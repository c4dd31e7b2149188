// A mesh in the form that pages draw.
#pragma once

#include "protocol/snapshots/asset.h"
#include "sim/geometry/mesh.h"

// Corners that agree become one drawn vertex, which remembers the welded vertex that it is at.
cJSON *mesh_to_assets(const struct mesh *mesh, struct assets *assets);
