// What a painting lies on: named meshes and their atlas. It is stored beside the picture, so that
// the paint can be carried over when either has changed.
#pragma once

#include "sim/engine/scene_spec.h"
#include "sim/geometry/mesh.h"

// Of each mesh, only the positions, the triangles and atlas_uv are set.
struct surface {
  uint32_t side;
  int count;
  char names[OBJECT_LIMIT][NAME_CAPACITY];
  struct mesh *meshes[OBJECT_LIMIT];
};

// Equal surfaces give equal bytes.
void surface_encode(const struct surface *surface, struct bytes *out);

// The result owns its meshes. Free it even after a failure.
bool surface_decode(struct surface *surface, const struct bytes *file, struct error *error);
void surface_free(struct surface *surface);

// Of bytes that encode one.
uint64_t surface_checksum(const struct bytes *file);
