// Cuts a mesh into charts: connected pieces that face one way, and so can be laid flat by looking
// straight at them.
#pragma once

#include "sim/geometry/mesh.h"

#define NO_ANCHOR UINT32_MAX

struct chart {
  uint32_t first, count; // its triangles, in `order`
  vec3 axis, right, down;
  vec2 low, size; // along `right` and `down`
  // A speck takes no space of its own, but shows this corner (3 × triangle + k) of a neighbour.
  uint32_t anchor;
  bool folded; // for the caller to set: it hides a part of itself
};

struct charts {
  const struct mesh *mesh;
  struct chart *items;
  size_t count, capacity;
  uint32_t *order, *of_triangle;

  uint32_t *twins;
  struct chart_seed *seeds;
  uint32_t *layers; // by triangle; a chart stays within one
  uint32_t layer_count;
};

void charts_init(struct charts *charts, const struct mesh *mesh);
void charts_free(struct charts *charts);

// Finds them anew. No triangle turns more than `tilt` degrees from its chart's axis, and a chart
// less than `speck` across is a speck.
void charts_grow(struct charts *charts, float tilt, float speck);

// Parts the near half of each folded chart from its far half, for the next growth.
void charts_unfold(struct charts *charts);

// From the chart's upper left corner, in the mesh's units.
void chart_project(const struct chart *chart, const vec3 point, vec2 place);
