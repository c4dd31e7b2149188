// Lays meshes out in one square image, so that every place on them has texels of its own.
#pragma once

#include "protocol/support/error.h"
#include "protocol/support/progress.h"
#include "sim/geometry/mesh.h"

// Copies the mesh's uv to its atlas_uv if that will do at `side` texels: it stays within the image,
// uses enough of it, starves no triangle, and nowhere overlaps or touches another part of itself.
bool texture_atlas_adopt(struct mesh *mesh, uint32_t side);

// Sets every corner's atlas_uv, with texels of one size on all meshes, of which there may be 255.
bool texture_atlas_make(struct mesh *const *meshes, int count, uint32_t side,
                        struct progress *progress, struct error *error);
