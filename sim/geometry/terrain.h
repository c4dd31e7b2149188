// A height field placed in an object's space, with north towards -Z. The field keeps its own
// metres and all of its points, whatever the size and the detail of the mesh.
#pragma once

#include "sim/geometry/height_field.h"
#include "sim/geometry/mesh.h"

enum { TERRAIN_MESH_CELLS = 160000 }; // for a terrain that names no number of its own

// Zero is no terrain. The middle of the field lies on the Y axis.
struct terrain {
  struct height_field field;
  double scale[3];   // the object's metres to one of the field's
  double lift;       // the Y of elevation 0
  uint32_t segments; // of the mesh, along the longer side; 0 for as many as fit
};

static inline double terrain_width(const struct terrain *terrain) {
  return height_field_span(&terrain->field, 0) * terrain->scale[0];
}

static inline double terrain_depth(const struct terrain *terrain) {
  return height_field_span(&terrain->field, 1) * terrain->scale[2];
}

// Scales it and centres it on the origin. With `count` 1 the size is its longest side, with 2 it is
// [x, z], and with 3 [x, y, z].
void terrain_fit(struct terrain *terrain, const double *size, int count);

// Puts it where `other` is: as long, no taller, and with the ground near its middle no higher
// than that at the other's, so that an eye above the one is above the other. Low relief is
// exaggerated.
void terrain_fit_in_place_of(struct terrain *terrain, const struct terrain *other);

// `mesh` must be empty. Its texture coordinates are those of a map with north at the top.
void terrain_to_mesh(const struct terrain *terrain, struct mesh *mesh);
