// An object's surface as the texels of a cube, after Kira, Nakayama and Fujishiro (2021).
#pragma once

#include "protocol/support/error.h"
#include "protocol/support/progress.h"
#include "sim/geometry/bvh.h"
#include "sim/geometry/cube_grid.h"

enum { ATLAS_TRIANGLE_LIMIT = 1000000 };

// Zero is empty.
struct atlas {
  int side;
  struct precise *places; // on the sphere: of each vertex, then of the middle of each hole
  vec3 *points, *normals; // of each texel, on the object
};

// Whether the mesh is of a kind that can be mapped. It is quick.
bool atlas_accepts(const struct mesh *mesh, struct error *error);

// Free the atlas even after a failure. `state_folder` is as for the map cache.
bool atlas_build(struct atlas *atlas, const struct mesh *mesh, int side, const char *state_folder,
                 struct progress *progress, struct error *error);
void atlas_free(struct atlas *atlas);

// A texel close to a point of the mesh.
uint32_t atlas_texel_near(const struct atlas *atlas, const struct mesh *mesh,
                          const struct mesh_hit *hit);
