// Runs Assimp on a prepared source. Only the child may call this.
#pragma once

#include "sim/import/source.h"

#include <assimp/scene.h>

// The scene's faces are triangles, points or lines; its indices are in range and its coordinates
// sane. The caller releases `*scene` whether this succeeds or not.
bool assimp_read(struct source *source, const struct aiScene **scene, struct error *error);
