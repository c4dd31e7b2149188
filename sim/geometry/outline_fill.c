#include "sim/geometry/outline_fill.h"

#include "protocol/support/memory.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#define NONE UINT32_MAX
// Of the spacing: lattice points keep this far from the outline.
#define MARGIN 0.55

// Half-edge 3t + k runs from corner k of triangle t to its next.
struct filling {
  struct outline_fill fill;
  uint32_t *twins, *unchecked;
  size_t unchecked_count, unchecked_capacity;
  double tolerance; // of an area
};

static uint32_t next_of(uint32_t edge) {
  return edge % 3 == 2 ? edge - 2 : edge + 1;
}

static uint32_t *start_of(const struct filling *filling, uint32_t edge) {
  return &filling->fill.triangles[edge / 3][edge % 3];
}

static const double *place_of(const struct filling *filling, uint32_t edge) {
  return filling->fill.points[*start_of(filling, edge)];
}

// Also marks the edge to be checked.
static void set_edge(struct filling *filling, uint32_t edge, uint32_t start, uint32_t twin) {
  *start_of(filling, edge) = start;
  filling->twins[edge] = twin;
  if (twin == NONE)
    return;
  filling->twins[twin] = edge;
  filling->unchecked = reserve(filling->unchecked, &filling->unchecked_capacity,
                               filling->unchecked_count + 1, sizeof edge);
  filling->unchecked[filling->unchecked_count++] = edge;
}

static bool is_in_circle(const struct filling *filling, const double *a, const double *b,
                         const double *c, const double *point) {
  double squares[3];
  const double *corners[3] = {a, b, c};
  for (int i = 0; i < 3; i++)
    squares[i] = pow(corners[i][0] - point[0], 2) + pow(corners[i][1] - point[1], 2);
  double sum = squares[0] * outline_turn(point, b, c) + squares[1] * outline_turn(point, c, a) +
               squares[2] * outline_turn(point, a, b);
  return sum > filling->tolerance * (squares[0] + squares[1] + squares[2]);
}

// Lawson's flips.
static void make_delaunay(struct filling *filling) {
  while (filling->unchecked_count) {
    uint32_t ab = filling->unchecked[--filling->unchecked_count], ba = filling->twins[ab];
    if (ba == NONE)
      continue;
    uint32_t bc = next_of(ab), ca = next_of(bc), ad = next_of(ba), db = next_of(ad);
    if (!is_in_circle(filling, place_of(filling, ab), place_of(filling, bc), place_of(filling, ca),
                      place_of(filling, db)))
      continue;
    uint32_t a = *start_of(filling, ab), b = *start_of(filling, bc), c = *start_of(filling, ca),
             d = *start_of(filling, db);
    uint32_t beyond[] = {filling->twins[ca], filling->twins[ad], filling->twins[db],
                         filling->twins[bc]};
    set_edge(filling, bc, c, beyond[0]);
    set_edge(filling, ca, a, beyond[1]);
    set_edge(filling, ad, d, beyond[2]);
    set_edge(filling, db, b, beyond[3]);
    *start_of(filling, ab) = d;
    *start_of(filling, ba) = c;
  }
}

struct ring_link {
  uint32_t before, after;
  uint32_t twin; // of the edge to `after`
};

// No other corner may lie in it or on its edges.
static bool is_ear(const struct filling *filling, const struct ring_link *ring, uint32_t tip) {
  double(*points)[2] = filling->fill.points, least = filling->tolerance;
  const double *a = points[ring[tip].before], *b = points[tip], *c = points[ring[tip].after];
  bool empty = outline_turn(a, b, c) > least;
  for (uint32_t i = ring[ring[tip].after].after; empty && i != ring[tip].before; i = ring[i].after)
    empty = outline_turn(a, b, points[i]) < -least || outline_turn(b, c, points[i]) < -least ||
            outline_turn(c, a, points[i]) < -least;
  return empty;
}

static void clip_ears(struct filling *filling, uint32_t count) {
  struct ring_link *ring = allocate(count, sizeof *ring);
  for (uint32_t i = 0; i < count; i++)
    ring[i] = (struct ring_link){(i + count - 1) % count, (i + 1) % count, NONE};
  for (uint32_t tip = 0, left = count, tried = 0; left > 2; tip = ring[tip].after) {
    // Rounding can leave only corners in a line, which are then clipped all the same.
    if (left > 3 && tried++ <= left && !is_ear(filling, ring, tip))
      continue;
    uint32_t before = ring[tip].before, after = ring[tip].after,
             edge = 3 * filling->fill.triangle_count++;
    set_edge(filling, edge, before, ring[before].twin);
    set_edge(filling, edge + 1, tip, ring[tip].twin);
    set_edge(filling, edge + 2, after, --left == 2 ? ring[after].twin : NONE);
    ring[before].after = after;
    ring[before].twin = edge + 2;
    ring[after].before = before;
    tried = 0;
  }
  free(ring);
}

// An edge of the triangle that has the point on its outer side, or NONE.
static uint32_t edge_facing(const struct filling *filling, uint32_t triangle,
                            const double point[2]) {
  for (uint32_t edge = 3 * triangle; edge < 3 * triangle + 3; edge++)
    if (outline_turn(place_of(filling, edge), place_of(filling, next_of(edge)), point) <
        -filling->tolerance)
      return edge;
  return NONE;
}

// Walks from the newest triangle, and tries them all if the outline is in the way.
static uint32_t find_triangle(const struct filling *filling, const double point[2]) {
  uint32_t count = filling->fill.triangle_count, triangle = count - 1;
  for (uint32_t steps = 0; steps < count; steps++) {
    uint32_t edge = edge_facing(filling, triangle, point);
    if (edge == NONE)
      return triangle;
    if (filling->twins[edge] == NONE)
      break;
    triangle = filling->twins[edge] / 3;
  }
  for (triangle = count; triangle--;)
    if (edge_facing(filling, triangle, point) == NONE)
      return triangle;
  return NONE;
}

static void insert(struct filling *filling, uint32_t point) {
  uint32_t around = find_triangle(filling, filling->fill.points[point]), corners[3], beyond[3];
  assert(around != NONE);
  uint32_t firsts[3] = {3 * around, 3 * filling->fill.triangle_count,
                        3 * filling->fill.triangle_count + 3};
  filling->fill.triangle_count += 2;
  for (uint32_t k = 0; k < 3; k++) {
    corners[k] = *start_of(filling, 3 * around + k);
    beyond[k] = filling->twins[3 * around + k];
  }
  for (int k = 0; k < 3; k++) {
    set_edge(filling, firsts[k], corners[k], beyond[k]);
    set_edge(filling, firsts[k] + 1, corners[(k + 1) % 3], firsts[(k + 1) % 3] + 2);
    *start_of(filling, firsts[k] + 2) = point;
  }
  make_delaunay(filling);
}

// In rows that run to and fro, so that each point is near the last. A point's depth says how many
// of the next ones are sure to be on the same side of the margin.
static void add_lattice(struct outline_fill *fill, struct outline outline, double spacing) {
  double low[2], high[2], rise = spacing * sqrt(0.75);
  outline_bounds(outline, low, high);
  size_t capacity = fill->point_count;
  int rows = (int)((high[1] - low[1]) / rise), columns = (int)((high[0] - low[0]) / spacing);
  for (int row = 1; row <= rows; row++) {
    double beyond_margin = 0;
    for (int step = 0; step <= columns; step++) {
      double point[2] = {low[0] + spacing * (row % 2 ? columns - step + 0.5 : step),
                         low[1] + rise * row};
      beyond_margin = fabs(beyond_margin) > 1.01 * spacing
                          ? beyond_margin - copysign(spacing, beyond_margin)
                          : outline_depth(outline, point) - MARGIN * spacing;
      if (beyond_margin <= 0)
        continue;
      fill->points = reserve(fill->points, &capacity, fill->point_count + 1, sizeof point);
      fill->points[fill->point_count][0] = point[0];
      fill->points[fill->point_count++][1] = point[1];
    }
  }
}

struct outline_fill outline_fill(struct outline outline, double spacing) {
  assert(spacing > 0 && outline_area(outline) > 0);
  uint32_t corner_count = (uint32_t)outline.count;
  struct filling filling = {{duplicate(outline.corners, corner_count, sizeof *outline.corners),
                             .point_count = corner_count},
                            .tolerance = 1e-9 * fmin(spacing * spacing, outline_area(outline))};
  add_lattice(&filling.fill, outline, spacing);
  size_t triangle_count = 2 * (size_t)filling.fill.point_count - corner_count - 2;
  filling.fill.triangles = allocate(triangle_count, sizeof *filling.fill.triangles);
  filling.twins = allocate(3 * triangle_count, sizeof *filling.twins);
  clip_ears(&filling, corner_count);
  make_delaunay(&filling);
  for (uint32_t point = corner_count; point < filling.fill.point_count; point++)
    insert(&filling, point);
  assert(filling.fill.triangle_count == triangle_count);
  free(filling.twins);
  free(filling.unchecked);
  return filling.fill;
}

void outline_fill_free(struct outline_fill *fill) {
  free(fill->points);
  free(fill->triangles);
}
