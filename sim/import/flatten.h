// Turns Assimp's tree of nodes into one heap of triangles, with materials.
#pragma once

#include "sim/import/model_file.h"

#include <assimp/scene.h>

// A corner's normal is zero where the file gives none. The caller frees `mesh` even on failure.
bool flatten_scene(struct model_file *input, const struct aiScene *scene, struct mesh *mesh,
                   struct error *error);
