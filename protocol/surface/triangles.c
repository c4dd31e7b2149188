// A cell's edges start on four rows of points. The crossings are in order, so a cursor on each row
// meets the cells in order too, and the work grows with the surface and not with the field.
#include "protocol/surface/cases.h"
#include "protocol/surface/surface_private.h"

enum { ROWS = 4, EDGES = 12, CORNERS = 8 };

struct tables {
  uint64_t triangles[256];
  uint8_t edges[CORNERS][3]; // from a corner along an axis; EDGES if that leaves the cell
  uint8_t cases[1 << EDGES]; // for the crossed edges, if corner 0 is outside
};

static const struct tables *get_tables(void) {
#ifndef __wasm__
  _Thread_local
#endif
      static struct tables tables;
  if (tables.triangles[1])
    return &tables;
  cube_cases_generate(tables.triangles);
  for (int corner = 0; corner < CORNERS; corner++)
    for (int axis = 0; axis < 3; axis++)
      tables.edges[corner][axis] =
          (uint8_t)(corner >> axis & 1 ? EDGES : cube_edge_between(corner, corner | 1 << axis));
  for (int inside = 0; inside < 256; inside += 2) {
    int crossed = 0;
    for (int corner = 0; corner < CORNERS; corner++)
      for (int axis = 0; axis < 3; axis++)
        crossed |= ((inside >> corner ^ inside >> (corner | 1 << axis)) & 1)
                   << tables.edges[corner][axis];
    tables.cases[crossed] = (uint8_t)inside;
  }
  return &tables;
}

struct cell {
  uint32_t vertices[EDGES + 1];
  uint32_t crossed;         // a bit for each edge
  uint32_t inside, outside; // the corners that are known to be
};

// Edges that fit no case give no triangles.
static uint32_t add_triangles(const struct tables *tables, const struct cell *cell,
                              uint32_t (*triangles)[3]) {
  uint32_t inside = tables->cases[cell->crossed & ((1 << EDGES) - 1)];
  if ((inside & cell->outside) | (~inside & cell->inside))
    inside ^= 0xff;
  uint64_t edges = tables->triangles[inside];
  uint32_t count = (uint32_t)(edges >> 60);
  for (uint32_t t = 0; t < count; t++)
    for (int k = 0; k < 3; k++, edges >>= 4)
      triangles[t][k] = cell->vertices[edges & 15];
  return count;
}

uint32_t surface_join_triangles(const struct surface *surface) {
  const struct tables *tables = get_tables();
  const uint32_t *crossings = surface->crossings;
  uint32_t across = (uint32_t)surface->lattice.samples[0] + 2, count = surface->count;
  uint32_t slice = across * ((uint32_t)surface->lattice.samples[1] + 2), triangle_count = 0;
  const uint32_t offsets[ROWS] = {0, across, slice, slice + across};
  uint32_t cursors[ROWS] = {0};
  struct cell cell = {{0}};
  // A cell goes by its lowest corner.
  for (uint32_t lowest = 0, next; cursors[0] < count; lowest = next) {
    next = UINT32_MAX;
    cell.crossed = cell.inside = cell.outside = 0;
    for (uint32_t row = 0; row < ROWS; row++) {
      for (uint32_t i = cursors[row], start = lowest + offsets[row]; i < count; i++) {
        uint32_t point = crossing_point(crossings[i]);
        if (point <= start)
          cursors[row] = i + 1;
        if (point < start)
          continue;
        if (point > start) {
          uint32_t meets = lowest + (point > start + 1 ? point - start - 1 : 1);
          next = meets < next ? meets : next;
        }
        if (point > start + 1)
          break;
        uint32_t corner = 2 * row + point - start, leaves = crossings[i] & 1;
        uint32_t edge = tables->edges[corner][crossings[i] % 6 / 2];
        cell.vertices[edge] = i;
        cell.crossed |= 1u << edge;
        cell.inside |= leaves << corner;
        cell.outside |= (leaves ^ 1) << corner;
      }
    }
    triangle_count += add_triangles(tables, &cell, surface->triangles + triangle_count);
  }
  return triangle_count;
}
