// A glTF file's materials.
#pragma once

#include "sim/import/gltf_file.h"
#include "sim/import/materials.h"

// Which texture coordinates a material's maps use, and how its first map moves them.
struct gltf_uv {
  bool chosen;
  size_t set;
  double transform[6]; // as in struct map_layout
};

struct materials gltf_materials(struct gltf *gltf, struct mesh *mesh);

// `reference` is NULL for a primitive with no material. Gives its index in the mesh.
bool gltf_material_add(struct materials *materials, const cJSON *reference, uint32_t *index,
                       struct gltf_uv *uv, struct error *error);
