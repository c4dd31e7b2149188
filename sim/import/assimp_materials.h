// Reads the materials of a scene from Assimp.
#pragma once

#include "sim/import/materials.h"

#include <assimp/scene.h>

// Where a material's maps lie on a mesh.
struct uv_choice {
  unsigned set;
  vec2 scale, offset;
};

struct materials assimp_materials(const struct model_file *input, const struct aiScene *scene,
                                  struct mesh *mesh);

// Adds the scene's material `number`, and gives its index in the mesh.
bool assimp_material_add(struct materials *materials, unsigned number, uint32_t *index,
                         struct uv_choice *uv, struct error *error);

// NULL unless the scene's metadata has that key, with a value of that type.
const void *assimp_metadata(const struct aiScene *scene, const char *key, enum aiMetadataType type);
