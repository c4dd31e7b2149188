// The points of a room at which the flow is solved: the middles of those cells that lie on a
// surface. Near an edge their natural neighbours, found with the next chart unfolded, stand in for
// the grid's.
#pragma once

#include "sim/fluid/lattice.h"

struct node_chart {
  struct lattice lattice;
  float *depths; // of each cell, in cells
  int *nodes;    // of each cell, or -1
};

struct nodes {
  const struct atlas *atlas;
  struct node_chart charts[CHART_COUNT];
  double (*feet)[2][2]; // for each column of the walls, as atlas_foot() gives them
  int count;
};

enum { NEIGHBOUR_LIMIT = 32 };

// A weight is the length of the side that two Voronoi cells share, over the distance between their
// points. They make a Laplacian and an interpolation that are both exact for linear fields.
struct neighbours {
  int count, nodes[NEIGHBOUR_LIMIT];
  double weights[NEIGHBOUR_LIMIT];
  double edge_weight; // of edges with nothing beyond them, where fields are 0
  double area;        // of the Voronoi cell, in cells
};

// There is a lattice for each chart, and all have one spacing.
struct nodes nodes_make(const struct atlas *atlas, const struct lattice lattices[CHART_COUNT]);
void nodes_free(struct nodes *nodes);

// Of a cell that is a node.
struct neighbours nodes_beside(const struct nodes *nodes, enum room_part chart, int cell);

// Those that give the value at any cell, with weights that need no dividing. Beyond an edge with
// nothing joined on, it is the negative of its mirror image.
struct neighbours nodes_for_value(const struct nodes *nodes, enum room_part chart, int cell);
