// Square cells over one chart of an atlas, and a margin beyond its edges.
#pragma once

#include "sim/fluid/atlas.h"
#include "sim/fluid/grid.h"

struct lattice {
  enum room_part chart;
  struct fluid_grid grid; // with no cells if the chart is not used
  double low[2];
};

// The margins are in cells: where another chart is joined on, and where none is.
struct lattice lattice_over(const struct atlas *atlas, enum room_part chart, double spacing,
                            int joined_margin, int free_margin);

static inline int lattice_count(const struct lattice *lattice) {
  return lattice->grid.columns * lattice->grid.rows;
}

// From cells to metres. Cell (0, 0) lies between 0 and 1.
static inline struct spot lattice_spot(const struct lattice *lattice, double x, double y) {
  double spacing = lattice->grid.spacing[0];
  return (struct spot){lattice->chart,
                       {lattice->low[0] + x * spacing, lattice->low[1] + y * spacing}};
}

static inline struct spot lattice_middle(const struct lattice *lattice, int cell) {
  int row = cell / lattice->grid.columns;
  return lattice_spot(lattice, cell % lattice->grid.columns + 0.5, row + 0.5);
}

// From metres to cells.
static inline double lattice_coordinate(const struct lattice *lattice, int axis, double place) {
  return (place - lattice->low[axis]) / lattice->grid.spacing[0];
}

// -1 beyond the lattice.
int lattice_cell(const struct lattice *lattice, int column, int row);

// From 0 to 1 over the lattice, as for a texture.
void lattice_uv(const struct lattice *lattice, const double place[2], float uv[2]);
