#include "sim/fluid/lattice.h"

#include <math.h>

struct lattice lattice_over(const struct atlas *atlas, enum room_part chart, double spacing,
                            int joined_margin, int free_margin) {
  const struct chart *charts = atlas->charts, *own = &charts[chart];
  struct lattice lattice = {chart, {.spacing = {spacing, spacing}, .wraps = own->wraps}};
  int all_round = charts[ROOM_WALL].used ? joined_margin : free_margin;
  int before[2] = {all_round, all_round}, after[2] = {all_round, all_round}, counts[2];
  if (chart == ROOM_WALL) {
    before[0] = after[0] = own->wraps ? 0 : free_margin;
    before[1] = charts[ROOM_FLOOR].used ? joined_margin : free_margin;
    after[1] = charts[ROOM_CEILING].used ? joined_margin : free_margin;
  }
  for (int axis = 0; axis < 2; axis++) {
    double inside = fmin(ceil(own->size[axis] / spacing - 1e-6), 1e6);
    counts[axis] = own->used ? before[axis] + (int)inside + after[axis] : 0;
    lattice.low[axis] = own->low[axis] - before[axis] * spacing;
  }
  lattice.grid.columns = counts[0];
  lattice.grid.rows = counts[1];
  return lattice;
}

int lattice_cell(const struct lattice *lattice, int column, int row) {
  const struct fluid_grid *grid = &lattice->grid;
  if (grid->wraps)
    column = (column % grid->columns + grid->columns) % grid->columns;
  bool within = column >= 0 && row >= 0 && column < grid->columns && row < grid->rows;
  return within ? row * grid->columns + column : -1;
}

void lattice_uv(const struct lattice *lattice, const double place[2], float uv[2]) {
  uv[0] = (float)(lattice_coordinate(lattice, 0, place[0]) / lattice->grid.columns);
  uv[1] = (float)(lattice_coordinate(lattice, 1, place[1]) / lattice->grid.rows);
}
