// Groups a mesh's vertices into connected patches of about one size.
#pragma once

#include "sim/geometry/mesh.h"

struct clusters {
  uint32_t *owners; // the cluster of each vertex
  vec3 *centres;
  uint32_t count;
};

// Makes a little under `limit` of them, or more if the mesh has more separate parts than that.
// They are numbered in the order of their vertices.
void clusters_build(struct clusters *clusters, const struct mesh *mesh, uint32_t limit);
