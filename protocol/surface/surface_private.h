// The steps of rebuilding.
#pragma once

#include "protocol/surface/surface.h"

// Of an edge, so that vertices never meet and no triangle is flat.
#define SHARE_MARGIN 0.01f

struct edge {
  int32_t from[3]; // in samples, so -1 in the layer before them
  uint32_t axis;
  bool leaves; // its first point is inside
  bool caps;   // it ends in the layer round the samples
};

static inline uint32_t crossing_point(uint32_t crossing) {
  return crossing / 6;
}

static inline struct edge edge_of(const struct lattice *lattice, uint32_t crossing) {
  uint32_t point = crossing_point(crossing), across = (uint32_t)lattice->samples[0] + 2;
  uint32_t row = point / across, up = (uint32_t)lattice->samples[1] + 2;
  struct edge edge = {
      {(int32_t)(point % across) - 1, (int32_t)(row % up) - 1, (int32_t)(row / up) - 1},
      crossing % 6 / 2,
      crossing & 1};
  int32_t along = edge.from[edge.axis];
  edge.caps = along < 0 || along + 1 >= lattice->samples[edge.axis];
  return edge;
}

// A `share` that is not a number counts as 0.
static inline void place_vertex(const struct lattice *lattice, struct edge edge, float share,
                                float place[3]) {
  share = edge.caps ? !edge.leaves : share;
  share = share > 1 - SHARE_MARGIN ? 1 - SHARE_MARGIN : share > SHARE_MARGIN ? share : SHARE_MARGIN;
  for (uint32_t k = 0; k < 3; k++)
    place[k] = lattice->origin[k] +
               lattice->spacing * ((float)edge.from[k] + (k == edge.axis ? share : 0));
}

// At a cap, or where `direction` has no length, it points along the edge.
static inline void set_normal(struct edge edge, const float direction[3], float normal[3]) {
  float square = 0;
  for (uint32_t k = 0; k < 3; k++)
    square += direction[k] * direction[k];
  bool known = !edge.caps && square > 1e-36f && square < 1e36f;
  float scale = known ? 1 / __builtin_sqrtf(square) : 0, outwards = edge.leaves ? 1 : -1;
  for (uint32_t k = 0; k < 3; k++)
    normal[k] = known ? scale * direction[k] : k == edge.axis ? outwards : 0;
}

uint32_t surface_join_triangles(const struct surface *surface);

size_t surface_shapes_scratch_size(const struct lattice *lattice);
size_t surface_shares_scratch_size(uint32_t count);

// These two set the places and the normals.
void surface_place_by_shapes(const struct surface *surface);
void surface_place_by_shares(const struct surface *surface, uint32_t triangle_count);
