// Lays out a room's solver, and works out all that stays the same while it runs.
#include "sim/fluid/nodes.h"
#include "sim/fluid/room_solver.h"

// In m/s. The margins are wide enough for fluid to cross an edge this fast.
#define TOP_SPEED 6.0
// How much more freely a solid passes the stream function on, which leaves it level there.
#define SOLID_WEIGHT 300.0
// Over the whole area. Surfaces with no edge would leave the stream function's mean open without
// it.
#define LEAK 0.02

enum { FEWEST_ROUND = 32, LEAST_MARGIN = 3, MOST_MARGIN = 24 };
// Beyond what a path needs: for the cubic interpolation here, and for the pages' spline.
enum { SPARE_TEXELS = 3 };
enum { CELL_LIMIT = 1500000, SIDE_LIMIT = 16000 };

bool room_solver_plan(struct room_solver *solver, const struct atlas *atlas, int resolution,
                      int dye_resolution, double seconds, struct error *error) {
  double spacing = room_perimeter(atlas->room) / LARGER(resolution, FEWEST_ROUND);
  double texel = room_perimeter(atlas->room) / LARGER(dye_resolution, FEWEST_ROUND);
  int margin = (int)CLAMPED(ceil(TOP_SPEED * seconds / spacing) + 1, LEAST_MARGIN, MOST_MARGIN);
  int dye_margin = (int)ceil((margin - 1) * spacing / texel - 1e-6) + SPARE_TEXELS;
  *solver = (struct room_solver){*atlas, .margin = margin};
  double cells = 0, texels = 0;
  for (enum room_part part = 0; part < (int)CHART_COUNT; part++) {
    if (!atlas->charts[part].used)
      continue;
    struct room_chart *chart = &solver->charts[solver->chart_count++];
    *chart = (struct room_chart){solver, lattice_over(atlas, part, spacing, margin, margin),
                                 lattice_over(atlas, part, texel, dye_margin, SPARE_TEXELS)};
    const struct fluid_grid *flow = &chart->cells.grid, *dye = &chart->texels.grid;
    cells += (double)flow->columns * flow->rows;
    texels += (double)dye->columns * dye->rows;
    if (cells > CELL_LIMIT || flow->rows > SIDE_LIMIT)
      return REFUSE(
          error, ERROR_TOO_LARGE,
          "resolution: this room would need more than %d cells, or %d up its walls; lower it",
          CELL_LIMIT, SIDE_LIMIT);
    if (texels > PICTURE_TEXEL_LIMIT || LARGER(dye->rows, dye->columns) > PICTURE_SIDE_LIMIT)
      return REFUSE(
          error, ERROR_TOO_LARGE,
          "dye_resolution: this room would need more than %d texels, or %d a side; lower it",
          PICTURE_TEXEL_LIMIT, PICTURE_SIDE_LIMIT);
  }
  return solver->chart_count ||
         REFUSE(error, ERROR_BAD_VALUE, "on: this room has none of that object's faces");
}

struct builder {
  struct room_solver *solver;
  struct gpu *gpu;
  struct nodes nodes;
  int count;     // of unknowns: the nodes, or one if the cells are too coarse for any
  bool *solid;   // of each node
  double *areas; // of each node, in square metres
};

static double cell_area(const struct builder *builder, const struct lattice *cells, int cell) {
  return pow(cells->grid.spacing[0] *
                 atlas_scale(&builder->solver->atlas, lattice_middle(cells, cell)),
             2);
}

// Enters half of each link. The node at its other end enters the rest, and the two agree except
// close to a corner.
static void link_node(struct builder *builder, const struct lattice *cells, int cell, cs_di *half,
                      double *sums) {
  int node = builder->nodes.charts[cells->chart].nodes[cell];
  struct neighbours near = nodes_beside(&builder->nodes, cells->chart, cell);
  builder->areas[node] = near.area * cell_area(builder, cells, cell);
  sums[node] += near.edge_weight * (builder->solid[node] ? SOLID_WEIGHT : 1);
  for (int i = 0; i < near.count; i++) {
    int other = near.nodes[i];
    bool solid = builder->solid[node] && builder->solid[other];
    double weight = near.weights[i] / 2 * (solid ? SOLID_WEIGHT : 1);
    sparse_add_entry(half, node, other, -weight);
    sums[node] += weight;
    sums[other] += weight;
  }
}

static void build_laplacian(struct builder *builder) {
  struct room_solver *solver = builder->solver;
  int count = builder->count;
  cs_di *triplets = sparse_checked(cs_di_spalloc(count, count, 5 * count, true, true));
  double *sums = allocate((size_t)count, sizeof *sums);
  for (int c = 0; c < solver->chart_count; c++) {
    const struct lattice *cells = &solver->charts[c].cells;
    for (int cell = 0; cell < lattice_count(cells); cell++)
      if (builder->nodes.charts[cells->chart].nodes[cell] >= 0)
        link_node(builder, cells, cell, triplets, sums);
  }
  for (int node = 0; node < count; node++)
    sparse_add_entry(triplets, node, node, (sums[node] + LEAK / count) / 2);
  cs_di *half = sparse_compress(triplets), *turned = sparse_checked(cs_di_transpose(half, true));
  cs_di *matrix = sparse_checked(cs_di_add(half, turned, 1, 1));
  cs_di_spfree(half);
  cs_di_spfree(turned);
  multigrid_init(&solver->multigrid, builder->gpu, matrix);
  cs_di_spfree(matrix);
  free(sums);
}

static struct fluid_image cell_image(const struct builder *builder, const struct room_chart *chart,
                                     GLenum format, const float *data) {
  const struct fluid_grid *grid = &chart->cells.grid;
  struct fluid_image image =
      fluid_image_create(builder->gpu, format, grid->columns, grid->rows, data);
  if (image.texture && grid->wraps)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_REPEAT);
  return image;
}

// In cells. Beyond the lattice, that of the nearest cell.
static float depth_near(const struct builder *builder, struct spot spot) {
  const struct node_chart *chart = &builder->nodes.charts[spot.chart];
  const struct lattice *cells = &chart->lattice;
  double x = CLAMPED(lattice_coordinate(cells, 0, spot.place[0]), 0, cells->grid.columns - 1);
  double y = CLAMPED(lattice_coordinate(cells, 1, spot.place[1]), 0, cells->grid.rows - 1);
  return chart->depths[lattice_cell(cells, (int)x, (int)y)];
}

// Folds a spot that lies in the margin, and leaves any other as it is.
static struct spot folded(const struct builder *builder, struct spot spot) {
  float depth = depth_near(builder, spot);
  struct spot result = spot;
  bool in_margin = depth < 1 && depth > (float)-(builder->solver->margin + 2);
  return in_margin && atlas_fold(&builder->solver->atlas, &result) ? result : spot;
}

static void build_corners(const struct builder *builder, struct room_chart *chart) {
  int width = chart->cells.grid.columns + 1, height = chart->cells.grid.rows + 1;
  float(*points)[4] = allocate((size_t)width * height, sizeof *points);
  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++) {
      struct spot spot = folded(builder, lattice_spot(&chart->cells, x, y));
      struct room_place place = atlas_to_world(&builder->solver->atlas, spot);
      for (int axis = 0; axis < 3; axis++)
        points[y * width + x][axis] = (float)place.point[axis];
    }
  chart->corners = fluid_image_create(builder->gpu, GL_RGBA32F, width, height, *points);
  free(points);
}

static void build_traits(const struct builder *builder, struct room_chart *chart,
                         const uint8_t *cover) {
  const struct node_chart *own = &builder->nodes.charts[chart->cells.chart];
  float(*traits)[4] = allocate((size_t)lattice_count(&chart->cells), sizeof *traits);
  float(*normals)[4] = allocate((size_t)lattice_count(&chart->cells), sizeof *normals);
  for (int cell = 0; cell < lattice_count(&chart->cells); cell++) {
    int node = own->nodes[cell];
    bool moves = own->depths[cell] > (float)-builder->solver->margin;
    traits[cell][0] = (float)node;
    traits[cell][1] = node >= 0 ? (float)builder->areas[node] : 0;
    traits[cell][2] = moves ? (float)(1 / cell_area(builder, &chart->cells, cell)) : 0;
    traits[cell][3] = normals[cell][3] = moves && !(cover && cover[cell] >= 128);
    struct room_place place = atlas_to_world(&builder->solver->atlas,
                                             folded(builder, lattice_middle(&chart->cells, cell)));
    for (int axis = 0; axis < 3; axis++)
      normals[cell][axis] = (float)place.normal[axis];
  }
  chart->traits = cell_image(builder, chart, GL_RGBA32F, *traits);
  chart->normals = cell_image(builder, chart, GL_RGBA32F, *normals);
  free(traits);
  free(normals);
}

static void build_sources(const struct builder *builder, struct room_chart *chart) {
  const struct node_chart *own = &builder->nodes.charts[chart->cells.chart];
  float(*ranges)[2] = allocate((size_t)lattice_count(&chart->cells), sizeof *ranges);
  float(*sources)[4] = NULL;
  size_t count = 0, capacity = 0;
  for (int cell = 0; cell < lattice_count(&chart->cells); cell++) {
    if (own->depths[cell] < (float)-(builder->solver->margin + 2))
      continue;
    struct neighbours near = nodes_for_value(&builder->nodes, chart->cells.chart, cell);
    sources = reserve(sources, &capacity, count + NEIGHBOUR_LIMIT, sizeof *sources);
    ranges[cell][0] = (float)count;
    for (int i = 0; i < near.count; i++)
      glm_vec4_ucopy((vec4){(float)near.nodes[i], (float)near.weights[i],
                            (float)(near.weights[i] / builder->areas[near.nodes[i]])},
                     sources[count++]);
    ranges[cell][1] = (float)count;
  }
  chart->ranges = cell_image(builder, chart, GL_RG32F, *ranges);
  chart->sources = list_image_create(builder->gpu, GL_RGBA32F, count, sources);
  free(ranges);
  free(sources);
}

static void build_stitches(const struct builder *builder, struct room_chart *chart, int from) {
  const struct lattice *own = &chart->texels, *other = &builder->solver->charts[from].texels;
  if ((own->chart == ROOM_WALL) == (other->chart == ROOM_WALL))
    return;
  float(*stitches)[4] = NULL;
  size_t count = 0, capacity = 0;
  for (int texel = 0; texel < lattice_count(own); texel++) {
    struct spot spot = folded(builder, lattice_middle(own, texel));
    if (spot.chart != other->chart)
      continue;
    stitches = reserve(stitches, &capacity, count + 1, sizeof *stitches);
    int row = texel / own->grid.columns;
    stitches[count][0] = (float)(texel % own->grid.columns);
    stitches[count][1] = (float)row;
    lattice_uv(other, spot.place, &stitches[count++][2]);
  }
  chart->stitches[from] = list_image_create(builder->gpu, GL_RGBA32F, count, stitches);
  free(stitches);
}

static void build_chart(const struct builder *builder, struct room_chart *chart,
                        const uint8_t *cover) {
  build_traits(builder, chart, cover);
  build_corners(builder, chart);
  build_sources(builder, chart);
  for (int from = 0; from < builder->solver->chart_count; from++)
    build_stitches(builder, chart, from);
  chart->flow = cell_image(builder, chart, GL_RG32F, NULL);
  chart->pushes = cell_image(builder, chart, GL_RG32F, NULL);
  chart->paths = cell_image(builder, chart, GL_RG32F, NULL);
  chart->dye = dye_create(builder->gpu, chart->texels.grid);
  for (int i = 0; i < 2 && chart->texels.grid.wraps && !gpu_failed(builder->gpu); i++) {
    fluid_image_sample(i ? &chart->dye.colors : &chart->dye.spare, 0);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_REPEAT);
  }
  chart->centre_velocities =
      gpu_buffer(builder->gpu, sizeof(float[2]) * (size_t)lattice_count(&chart->cells), NULL);
}

void room_solver_build(struct room_solver *solver, struct gpu *gpu, uint8_t *const *covers) {
  struct lattice lattices[CHART_COUNT];
  for (enum room_part part = 0; part < (int)CHART_COUNT; part++)
    lattices[part] = lattice_over(&solver->atlas, part, room_solver_spacing(solver), solver->margin,
                                  solver->margin);
  struct builder builder = {solver, gpu, nodes_make(&solver->atlas, lattices)};
  builder.count = LARGER(builder.nodes.count, 1);
  builder.solid = allocate((size_t)builder.count, sizeof *builder.solid);
  builder.areas = allocate((size_t)builder.count, sizeof *builder.areas);
  for (int c = 0; c < solver->chart_count; c++) {
    const struct node_chart *own = &builder.nodes.charts[solver->charts[c].cells.chart];
    for (int cell = 0; covers[c] && cell < lattice_count(&own->lattice); cell++)
      if (own->nodes[cell] >= 0)
        builder.solid[own->nodes[cell]] = covers[c][cell] >= 128;
  }
  build_laplacian(&builder);
  for (int c = 0; c < solver->chart_count; c++)
    build_chart(&builder, &solver->charts[c], covers[c]);
  nodes_free(&builder.nodes);
  free(builder.solid);
  free(builder.areas);
  solver->advect = kernel_load(gpu, "fluid/room/advect.comp", NULL);
  solver->gather = kernel_load(gpu, "fluid/room/gather.comp", NULL);
  solver->trace = kernel_load(gpu, "fluid/room/trace.comp", NULL);
  solver->carry_dye = kernel_load(gpu, "fluid/carry_dye.comp", NULL);
  solver->stitch = kernel_load(gpu, "fluid/room/stitch.comp", NULL);
  solver->push = kernel_load(gpu, "fluid/room/push.comp", NULL);
  solver->paint = kernel_load(gpu, "fluid/room/paint.comp", NULL);
  solver->push_batch = kernel_load(gpu, "fluid/room/push.comp", BATCH_DEFINES);
  solver->paint_batch = kernel_load(gpu, "fluid/room/paint.comp", BATCH_DEFINES);
  solver->centres = kernel_load(gpu, "fluid/room/centres.comp", NULL);
}
