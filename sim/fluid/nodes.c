#include "sim/fluid/nodes.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// In cells. A node nearer to an edge could all but coincide with one beyond it.
#define LEAST_DEPTH 0.25
// In cells. No neighbour is farther, not even the mirror image of the deepest node next to an edge.
#define REACH 2.6
enum { SPAN = 3, MIRROR_IMAGE = -1, NOBODY = -2 };

struct nodes nodes_make(const struct atlas *atlas, const struct lattice lattices[CHART_COUNT]) {
  struct nodes nodes = {atlas};
  for (int c = 0; c < CHART_COUNT; c++) {
    const struct lattice *lattice = &lattices[c];
    size_t count = (size_t)lattice_count(lattice);
    struct node_chart *chart = &nodes.charts[c];
    *chart =
        (struct node_chart){*lattice, allocate(count, sizeof(float)), allocate(count, sizeof(int))};
    for (int cell = 0; cell < (int)count; cell++) {
      double depth = atlas_depth(atlas, lattice_middle(lattice, cell)) / lattice->grid.spacing[0];
      chart->depths[cell] = (float)depth;
      chart->nodes[cell] = depth > LEAST_DEPTH ? nodes.count++ : -1;
    }
  }
  const struct lattice *walls = &lattices[ROOM_WALL];
  nodes.feet = allocate((size_t)walls->grid.columns, sizeof *nodes.feet);
  for (int x = 0; x < walls->grid.columns; x++)
    atlas_foot(atlas, lattice_middle(walls, x).place[0], nodes.feet[x][0], nodes.feet[x][1]);
  return nodes;
}

void nodes_free(struct nodes *nodes) {
  for (int c = 0; c < CHART_COUNT; c++) {
    free(nodes->charts[c].depths);
    free(nodes->charts[c].nodes);
  }
  free(nodes->feet);
}

// A Voronoi cell about the origin, in cells. Side i runs from corner i to the next.
struct voronoi {
  struct side {
    double corner[2], distance;
    int node;
  } sides[NEIGHBOUR_LIMIT];
  int count;
  int own_node; // one that lies at the origin, or NOBODY
  double spacing;
};

// Cuts off what is nearer to a point at this offset, in metres.
static void cut(struct voronoi *cell, int node, double x, double y) {
  x /= cell->spacing;
  y /= cell->spacing;
  double distance = hypot(x, y);
  if (distance < 1e-6)
    cell->own_node = node;
  if (distance < 1e-6 || distance > REACH)
    return;
  struct side kept[2 * NEIGHBOUR_LIMIT];
  int count = 0;
  for (int i = 0; i < cell->count; i++) {
    const struct side *side = &cell->sides[i];
    const double *a = side->corner, *b = cell->sides[(i + 1) % cell->count].corner;
    double from = a[0] * x + a[1] * y - distance * distance / 2;
    double to = b[0] * x + b[1] * y - distance * distance / 2;
    if (from <= 0)
      kept[count++] = *side;
    if ((from <= 0) == (to <= 0))
      continue;
    double share = from / (from - to);
    kept[count++] = (struct side){{a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])},
                                  from <= 0 ? distance : side->distance,
                                  from <= 0 ? node : side->node};
  }
  cell->count = SMALLER(count, NEIGHBOUR_LIMIT);
  memcpy(cell->sides, kept, sizeof *kept * (size_t)cell->count);
}

struct found {
  int node;
  struct spot spot;
};

enum { FOUND_LIMIT = (2 * SPAN + 1) * (2 * SPAN + 1) };

static int find_near(const struct nodes *nodes, struct spot spot, struct found *found) {
  const struct node_chart *chart = &nodes->charts[spot.chart];
  int column = (int)floor(lattice_coordinate(&chart->lattice, 0, spot.place[0]));
  int row = (int)floor(lattice_coordinate(&chart->lattice, 1, spot.place[1])), count = 0;
  for (int y = row - SPAN; y <= row + SPAN; y++)
    for (int x = column - SPAN; x <= column + SPAN; x++) {
      int cell = lattice_cell(&chart->lattice, x, y);
      if (cell >= 0 && chart->nodes[cell] >= 0)
        found[count++] =
            (struct found){chart->nodes[cell], lattice_spot(&chart->lattice, x + 0.5, y + 0.5)};
    }
  return count;
}

// For a spot on the walls: the floor or the ceiling, turned about the wall's edge into its plane.
static void cut_by_level(const struct nodes *nodes, struct spot spot, enum room_part level,
                         struct voronoi *cell) {
  double edge = level == ROOM_FLOOR ? 0 : nodes->atlas->charts[ROOM_WALL].size[1];
  if (!nodes->atlas->charts[level].used || fabs(edge - spot.place[1]) > REACH * cell->spacing)
    return;
  double foot[2], normal[2];
  atlas_foot(nodes->atlas, spot.place[0], foot, normal);
  struct found found[FOUND_LIMIT];
  for (int i = find_near(nodes, atlas_level_spot(level, foot[0], foot[1]), found); i-- > 0;) {
    double x = found[i].spot.place[0] - foot[0], z = atlas_level_z(found[i].spot) - foot[1];
    double beyond = x * normal[0] + z * normal[1];
    if (beyond > 0)
      cut(cell, found[i].node, x * normal[1] - z * normal[0],
          edge - spot.place[1] + (level == ROOM_FLOOR ? -beyond : beyond));
  }
}

// For a spot on the floor or the ceiling: the walls, each turned outwards into its plane.
static void cut_by_walls(const struct nodes *nodes, struct spot spot, struct voronoi *cell) {
  const struct node_chart *walls = &nodes->charts[ROOM_WALL];
  const struct lattice *lattice = &walls->lattice;
  double edge = spot.chart == ROOM_FLOOR ? 0 : nodes->atlas->charts[ROOM_WALL].size[1];
  int edge_row = (int)lattice_coordinate(lattice, 1, edge);
  for (int column = 0; column < lattice->grid.columns; column++) {
    const double *foot = nodes->feet[column][0], *normal = nodes->feet[column][1];
    double x = foot[0] - spot.place[0], z = foot[1] - atlas_level_z(spot);
    if (x * x + z * z > pow(REACH * cell->spacing, 2) || x * normal[0] + z * normal[1] > 1e-8)
      continue;
    for (int row = edge_row - SPAN; row <= edge_row + SPAN; row++) {
      int other = lattice_cell(lattice, column, row);
      if (other < 0 || walls->nodes[other] < 0)
        continue;
      double beyond = fabs(lattice_middle(lattice, other).place[1] - edge);
      struct spot offset =
          atlas_level_spot(spot.chart, x - beyond * normal[0], z - beyond * normal[1]);
      cut(cell, walls->nodes[other], offset.place[0], offset.place[1]);
    }
  }
}

static struct voronoi voronoi_at(const struct nodes *nodes, struct spot spot) {
  struct voronoi cell = {.count = 4, NOBODY, nodes->charts[0].lattice.grid.spacing[0]};
  for (int i = 0; i < 4; i++)
    cell.sides[i] = (struct side){
        {(i == 1 || i == 2 ? REACH : -REACH) / 2, (i < 2 ? -REACH : REACH) / 2}, 1, NOBODY};
  const double *place = spot.place;
  struct found found[FOUND_LIMIT];
  for (int i = find_near(nodes, spot, found); i-- > 0;)
    cut(&cell, found[i].node, found[i].spot.place[0] - place[0], found[i].spot.place[1] - place[1]);
  if (spot.chart == ROOM_WALL) {
    cut_by_level(nodes, spot, ROOM_FLOOR, &cell);
    cut_by_level(nodes, spot, ROOM_CEILING, &cell);
  } else {
    cut_by_walls(nodes, spot, &cell);
  }
  double edges[FREE_EDGE_LIMIT][2];
  for (int i = atlas_free_edges(nodes->atlas, spot, REACH / 2 * cell.spacing, edges); i-- > 0;)
    cut(&cell, MIRROR_IMAGE, 2 * (edges[i][0] - place[0]), 2 * (edges[i][1] - place[1]));
  return cell;
}

static struct neighbours neighbours_of(const struct voronoi *cell) {
  struct neighbours near = {0};
  for (int i = 0; i < cell->count; i++) {
    const struct side *side = &cell->sides[i];
    const double *a = side->corner, *b = cell->sides[(i + 1) % cell->count].corner;
    double weight = hypot(b[0] - a[0], b[1] - a[1]) / side->distance;
    near.area += (a[0] * b[1] - a[1] * b[0]) / 2;
    if (side->node == MIRROR_IMAGE)
      near.edge_weight += 2 * weight;
    if (side->node >= 0 && weight > 1e-5) {
      near.nodes[near.count] = side->node;
      near.weights[near.count++] = weight;
    }
  }
  return near;
}

struct neighbours nodes_beside(const struct nodes *nodes, enum room_part part, int cell) {
  const struct node_chart *chart = &nodes->charts[part];
  if (chart->depths[cell] < REACH) {
    struct voronoi voronoi = voronoi_at(nodes, lattice_middle(&chart->lattice, cell));
    return neighbours_of(&voronoi);
  }
  int x = cell % chart->lattice.grid.columns, y = cell / chart->lattice.grid.columns;
  struct neighbours near = {4, .weights = {1, 1, 1, 1}, .area = 1};
  for (int i = 0; i < 4; i++)
    near.nodes[i] = chart->nodes[lattice_cell(&chart->lattice, x + (i == 0) - (i == 1),
                                              y + (i == 2) - (i == 3))];
  return near;
}

struct neighbours nodes_for_value(const struct nodes *nodes, enum room_part part, int cell) {
  const struct node_chart *chart = &nodes->charts[part];
  if (chart->nodes[cell] >= 0)
    return (struct neighbours){1, {chart->nodes[cell]}, {1}};
  struct spot spot = lattice_middle(&chart->lattice, cell);
  int sign = atlas_fold_or_mirror(nodes->atlas, &spot);
  if (!sign)
    return (struct neighbours){0};
  struct voronoi voronoi = voronoi_at(nodes, spot);
  if (voronoi.own_node != NOBODY)
    return (struct neighbours){voronoi.own_node != MIRROR_IMAGE, {voronoi.own_node}, {sign}};
  struct neighbours near = neighbours_of(&voronoi);
  double sum = near.edge_weight;
  for (int i = 0; i < near.count; i++)
    sum += near.weights[i];
  for (int i = 0; i < near.count; i++)
    near.weights[i] *= sign / sum;
  return near;
}
