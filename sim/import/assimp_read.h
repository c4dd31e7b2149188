// Runs Assimp on a prepared input. Only the child may call this.
#pragma once

#include "sim/import/model_file.h"

#include <assimp/scene.h>

// The scene's faces are triangles, points or lines; its indices are in range and its coordinates
// sane. The caller releases `*scene` whether this succeeds or not.
bool assimp_read(struct model_file *input, const struct aiScene **scene, struct error *error);
