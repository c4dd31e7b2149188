// Marching cubes: from a field to an indexed mesh that is closed, also where it meets the field's
// sides.
#pragma once

#include "sim/gpu/list_image.h"
#include "sim/gpu/scan.h"
#include "sim/gpu/staging.h"
#include "sim/isosurface/field.h"

// In floats.
enum { MESHER_VERTEX_SIZE = 8, MESHER_SHARE_OFFSET = 3, MESHER_NORMAL_OFFSET = 4 };

struct contour {
  double threshold;
  bool inside_is_above;
  bool curved; // the field is smooth, so vertices may follow its bend along their edges
};

// The context owns all that it holds.
struct mesher {
  struct gpu *gpu;
  const struct field *field;
  struct list_image signs, cases, crossings;
  GLuint vertex_starts, triangle_starts;
  struct scan scan;
  struct staging totals;
  struct kernel *find_signs, *count, *place_vertices, *join_triangles;

  GLuint vertices, codes, triangles; // replaced when they grow
  uint32_t vertex_count, triangle_count, vertex_capacity, code_capacity, triangle_capacity;
  uint32_t triangle_limit, wanted_triangles;
};

// The limit is lowered to what the device can hold.
void mesher_init(struct mesher *mesher, struct gpu *gpu, const struct field *field,
                 uint32_t triangle_limit);

// Waits once, for the GPU to count. False if `wanted_triangles` is over the limit, and then the
// mesh stays as it was.
bool mesher_run(struct mesher *mesher, struct contour contour);
