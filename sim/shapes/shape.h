// Generated meshes. sim/shapes/NAME_shape.c defines the table NAME_shape, and the build registers
// it.
#pragma once

#include "sim/geometry/room_layout.h"
#include "sim/geometry/terrain.h"
#include "sim/params/param.h"

struct shape_request {
  const void *params;
  struct param_vector size; // a single number, 1 if none was given, fills all three
  bool size_given;
  uint64_t seed;
  const struct room_layout *room;
};

struct shape_type {
  const char *name;
  const char *help;
  struct param_table params; // every row is a rebuild
  // Builds it about the origin. It need not weld, and corners left without a normal get one.
  bool (*build)(const struct shape_request *request, struct mesh *mesh, struct error *error);
  // Optional. For a shape that is a height field, which its object then keeps.
  void (*build_terrain)(const struct shape_request *request, struct terrain *terrain);
};

// Ends with NULL.
extern const struct shape_type *const shape_types[];

extern const struct shape_type room_shape;

const struct shape_type *shape_type_find(const char *name, struct error *error);

bool shape_build(const struct shape_type *shape, const void *params,
                 const struct param_vector *size, uint64_t seed, const struct room_layout *room,
                 struct mesh *mesh, struct error *error);

// The shape must have a `build_terrain`.
void shape_build_terrain(const struct shape_type *shape, const void *params,
                         const struct param_vector *size, uint64_t seed, struct terrain *terrain);

// For flat shapes: the size along X and along Z.
void shape_flat_size(const struct shape_request *request, float *width, float *depth);

// A rectangle from `corner` along `across` and `down`, facing a viewer who sees those as right and
// down, with texture coordinates to match.
void shape_add_grid(struct mesh *mesh, const vec3 corner, const vec3 across, const vec3 down,
                    uint32_t columns, uint32_t rows);

// A welded unit sphere of nearly equal triangles, 20 · frequency² of them.
void shape_add_geodesic(struct mesh *mesh, uint32_t frequency);
