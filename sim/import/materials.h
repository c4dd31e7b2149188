// Gives a mesh the base colours and textures of those of a scene's materials that are in use.
#pragma once

#include "sim/import/source.h"

#include <assimp/scene.h>

// How one of the scene's materials is drawn.
struct look {
  bool known;
  uint32_t material; // in the mesh
  unsigned uv_set;
  vec2 uv_scale, uv_offset;
};

struct materials {
  const struct source *source;
  const struct aiScene *scene;
  struct mesh *mesh;
  struct look *looks;   // for each of the scene's materials
  char **texture_names; // for each of the mesh's
  size_t image_bytes;
  bool any_in_file;
};

void materials_init(struct materials *materials, const struct source *source,
                    const struct aiScene *scene, struct mesh *mesh);

// Adds the part's material to the mesh, unless an equal one is there. A texture that cannot be read
// is a warning.
bool materials_look_up(struct materials *materials, const struct aiMesh *part, struct look *look,
                       struct error *error);

// Leaves the mesh with no materials if the file had none.
void materials_finish(struct materials *materials);

// From 0 to 1, whatever is given.
void color_to_linear(const struct format *format, const vec3 given, vec3 linear);
