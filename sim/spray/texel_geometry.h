// Where every texel lies and which way it faces, on the GPU, and where every tile lies.
#pragma once

#include "sim/engine/scene_spec.h"
#include "sim/geometry/texel_map.h"
#include "sim/gpu/gpu.h"
#include "sim/spray/reach.h"

// Texels of one tile that lie together and face much the same way.
struct patch {
  uint32_t tile;
  vec3 axis;
  float spread; // the longest chord from the axis to a normal
};

struct texel_geometry {
  GLuint places, normals; // as spray/cover.comp reads them, in the objects' own spaces
  uint32_t tiles_across;
  float spacing;

  // By mesh: its patches in the order of their tiles, and space to list those in reach.
  struct mesh_patches {
    struct balls bounds;
    struct patch *patches;
    size_t capacity;
    uint32_t *reached, reached_count;
  } meshes[OBJECT_LIMIT];
};

// `survey` starts as zero.
void texel_geometry_init(struct texel_geometry *geometry, struct gpu *gpu,
                         const struct texel_map *map);
void texel_geometry_free(struct texel_geometry *geometry);

bool patch_faces_away(const struct patch *patch, const struct ball *bounds, const vec3 point);
