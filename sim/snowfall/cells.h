// The cells in which snow lies, and where it goes from each.
#pragma once

#include "sim/snowfall/columns.h"

// Cells travel in an atlas of those square tiles of each layer that hold any.
enum { ATLAS_TILE = 16, ATLAS_COLUMNS = 32 * ATLAS_TILE };

// Sides go -X, +X, -Z, +Z, so side ^ 1 is the opposite one.
enum { SIDES = 4 };

// In place of a cell.
#define CELL_LOST (UINT32_MAX)         // snow that goes there has left the scene
#define CELL_WALL (UINT32_MAX - 1)     // none goes there
#define CELL_RIM (UINT32_MAX - 2)      // nor there, where the ground runs on beyond the plan
#define CELL_LEFT_OUT (UINT32_MAX - 3) // a layer past the limit, which snow falls through

// A step of more than this many cell widths is an edge rather than a slope.
#define EDGE_STEP 2.5f

struct cells {
  struct columns columns;
  uint32_t *of_surface; // each surface's cell
  uint32_t count;
  uint32_t *surfaces; // each cell's surface
  vec3 *points;
  uint32_t (*links)[SIDES];
  float (*drops)[SIDES]; // how far the linked floor lies below this one
  uint32_t *places;      // in the atlas
  uint32_t atlas_rows;
};

bool cells_build(struct cells *cells, const struct scenery *scenery,
                 const struct simulation *simulation, struct error *error);
void cells_link(struct cells *cells, const struct scenery *scenery, const struct scene *scene,
                bool spill);
void cells_free(struct cells *cells);

// The highest cell at or below a point, or else a value that is no cell.
uint32_t cells_under(const struct cells *cells, const vec3 point);

static inline const struct surface *cell_surface(const struct cells *cells, uint32_t cell) {
  return &cells->columns.surfaces[cells->surfaces[cell]];
}

static inline float cell_side(const struct cells *cells) {
  return (float)cells->columns.plan.side;
}
