// A tree of boxes over a mesh's triangles, for rays and nearest points.
#pragma once

#include "sim/geometry/mesh.h"

// The mesh must stay where it is, unchanged.
struct bvh {
  const struct mesh *mesh;
  struct bvh_node *nodes;
  uint32_t *triangles;
  uint32_t node_count;
};

struct mesh_hit {
  uint32_t triangle;
  vec3 weights; // barycentric
  vec3 point;
  float distance;
};

void bvh_build(struct bvh *bvh, const struct mesh *mesh);
void bvh_free(struct bvh *bvh);

// The first triangle, of either side, within `reach` along a unit direction.
bool bvh_cast(const struct bvh *bvh, const vec3 origin, const vec3 direction, float reach,
              struct mesh_hit *hit);

// The nearest point of the surface, if one is within `reach`.
bool bvh_nearest(const struct bvh *bvh, const vec3 point, float reach, struct mesh_hit *hit);
