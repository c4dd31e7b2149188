// Which place on some meshes each texel of their shared atlas stands for, by the corners' atlas_uv.
#pragma once

#include "sim/geometry/mesh.h"

// Texels this near to a triangle, along either axis, repeat its border, so that filters find no
// seam.
enum { TEXEL_PADDING = 2 };

struct texel {
  uint32_t triangle;
  float weights[2];  // of the second and third corners
  uint16_t nearness; // 0 for an empty texel, TEXEL_INSIDE in a triangle, between them for padding
  uint8_t mesh;
  bool contested; // it also lies in a triangle that is somewhere else
};
enum { TEXEL_INSIDE = UINT16_MAX };

struct texel_map {
  struct mesh *const *meshes; // borrowed
  int mesh_count;
  uint32_t side, inside_count;
  float spacing;        // the mean distance between texels on the surface
  struct texel *texels; // row after row, from v = 0
};

void texel_map_build(struct texel_map *map, struct mesh *const *meshes, int count, uint32_t side);
void texel_map_free(struct texel_map *map);

// In its mesh's own space. The texel must not be empty.
void texel_point(const struct texel_map *map, const struct texel *texel, vec3 point);

// The texel to the right of or below `index` that a filter would mix with it although it is far
// away on the surface, or NULL.
const struct texel *texel_torn_from(const struct texel_map *map, size_t index);

// The share of the atlas that a triangle takes; negative if it is mirrored.
double triangle_atlas_area(const struct mesh *mesh, uint32_t triangle);
