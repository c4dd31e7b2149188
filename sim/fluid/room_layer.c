#include "sim/fluid/room_layer.h"

#include "sim/geometry/outline_fill.h"

#include <stdio.h>

enum { DOME_ROWS = 8 };
// In metres from a wall: about where the floor's own uphill takes over from the wall's.
#define UPHILL_REACH 0.7
// In metres: over how far the dye's slope is judged.
#define SLOPE_REACH 0.0125
// In metres. A projector whose picture ends at a chart's edge does not see the chart.
#define EDGE_CLEARANCE 0.002
// A curved wall is cut into so many regions.
enum { CURVED_PIECES = 8 };

struct vertex {
  float point[3], inwards[3], uv[2], uphill[2];
};

struct patch {
  struct bytes vertices, triangles;
};

// Points round the plan, which all charts share so that no crack opens between them.
struct border {
  double (*points)[2], spacing;
  int count, firsts[ROOM_CORNER_LIMIT + 1]; // of each wall
};

static struct border make_border(const struct room_layout *room) {
  struct border border = {.spacing = fmax(0.25, room_perimeter(room) / 256)};
  size_t capacity = 0;
  for (int wall = 0; wall < room->corner_count; wall++) {
    const double *from = room->corners[wall], *to = room->corners[(wall + 1) % room->corner_count];
    int steps = (int)ceil((room->starts[wall + 1] - room->starts[wall]) / border.spacing);
    border.points =
        reserve(border.points, &capacity, (size_t)border.count + steps, sizeof *border.points);
    for (int i = 0; i < steps; i++, border.count++)
      for (int axis = 0; axis < 2; axis++)
        border.points[border.count][axis] = from[axis] + (to[axis] - from[axis]) * i / steps;
    border.firsts[wall + 1] = border.count;
  }
  return border;
}

static uint32_t add_vertex(struct patch *patch, const struct room_chart *chart, struct spot spot,
                           const double inwards[3], const double uphill[2]) {
  struct room_place place = atlas_to_world(&chart->solver->atlas, spot);
  struct vertex vertex = {.uphill = {(float)uphill[0], (float)uphill[1]}};
  for (int axis = 0; axis < 3; axis++) {
    vertex.point[axis] = (float)place.point[axis];
    vertex.inwards[axis] = (float)inwards[axis];
  }
  lattice_uv(&chart->texels, spot.place, vertex.uv);
  bytes_append(&patch->vertices, &vertex, sizeof vertex);
  return (uint32_t)(patch->vertices.size / sizeof vertex - 1);
}

static void add_wall(struct patch *patch, const struct room_chart *chart, int wall,
                     const double ends[2], uint32_t steps) {
  const struct atlas *atlas = &chart->solver->atlas;
  double upright = atlas->room->wall_height, curved = atlas->charts[ROOM_WALL].size[1] - upright;
  double normal[2];
  room_wall_normal(atlas->room, wall, normal);
  int first_row = upright > 0 ? -1 : 0, last_row = curved > 0 ? DOME_ROWS : 0;
  for (int row = first_row; row <= last_row; row++)
    for (uint32_t i = 0; i <= steps; i++) {
      struct spot spot = {ROOM_WALL,
                          {ends[0] + (ends[1] - ends[0]) * i / steps,
                           row < 0 ? 0 : upright + curved * row / DOME_ROWS}};
      uint32_t own =
          add_vertex(patch, chart, spot, (double[]){normal[0], 0, normal[1]}, (double[]){0, 1});
      uint32_t below = own - steps - 1;
      uint32_t quad[] = {below - 1, below, own, below - 1, own, own - 1};
      if (i && row > first_row)
        bytes_append(&patch->triangles, quad, sizeof quad);
    }
}

// The way in which relief is lit. It goes on from each wall's own, so that a fold does not show.
static void find_uphill(const struct atlas *atlas, struct spot spot, double uphill[2]) {
  const struct room_layout *room = atlas->room;
  struct outline plan = {room->corners, room->corner_count};
  double sum = pow(UPHILL_REACH, -3), share, normal[2];
  uphill[0] = 0;
  uphill[1] = sum;
  for (int wall = 0; wall < room->corner_count; wall++) {
    double distance =
        outline_side_distance(plan, wall, (double[]){spot.place[0], atlas_level_z(spot)}, &share);
    double weight = atlas->faces.walls[wall] * pow(distance + 1e-3, -3);
    room_wall_normal(room, wall, normal);
    struct spot inwards = atlas_level_spot(spot.chart, normal[0], normal[1]);
    for (int axis = 0; axis < 2; axis++)
      uphill[axis] += (spot.chart == ROOM_FLOOR ? -weight : weight) * inwards.place[axis];
    sum += weight;
  }
  uphill[0] /= sum;
  uphill[1] /= sum;
}

static void add_level(struct patch *patch, const struct room_chart *chart,
                      const struct border *border) {
  enum room_part level = chart->cells.chart;
  struct outline_fill fill = outline_fill(
      (struct outline){(const double(*)[2])border->points, border->count}, border->spacing);
  for (uint32_t i = 0; i < fill.point_count; i++) {
    struct spot spot = atlas_level_spot(level, fill.points[i][0], fill.points[i][1]);
    double uphill[2];
    find_uphill(&chart->solver->atlas, spot, uphill);
    add_vertex(patch, chart, spot, (double[]){0, level == ROOM_FLOOR ? 1 : -1, 0}, uphill);
  }
  for (uint32_t t = 0; t < fill.triangle_count; t++)
    for (int k = 0; k < 3; k++)
      bytes_append(&patch->triangles, &fill.triangles[t][level == ROOM_FLOOR ? 2 - k : k],
                   sizeof(uint32_t));
  outline_fill_free(&fill);
}

static void add_mesh(struct simulation *simulation, cJSON *picture, const struct room_chart *chart,
                     const struct border *border) {
  const struct atlas *atlas = &chart->solver->atlas;
  struct patch patch = {0};
  if (chart->cells.chart != ROOM_WALL)
    add_level(&patch, chart, border);
  for (int i = 0; chart->cells.chart == ROOM_WALL && i < atlas->wall_count; i++) {
    double ends[2];
    int wall = atlas_wall(atlas, i, ends);
    if (atlas->faces.walls[wall])
      add_wall(&patch, chart, wall, ends,
               (uint32_t)(border->firsts[wall + 1] - border->firsts[wall]));
  }
  uint32_t vertices = (uint32_t)(patch.vertices.size / sizeof(struct vertex));
  uint32_t triangles = (uint32_t)(patch.triangles.size / sizeof(uint32_t[3]));
  layer_add_array(
      simulation, picture, "vertices",
      (struct array_layout){ELEMENT_F32, {vertices, sizeof(struct vertex) / sizeof(float)}},
      patch.vertices.data);
  layer_add_array(simulation, picture, "triangles",
                  (struct array_layout){ELEMENT_U32, {triangles, 3}}, patch.triangles.data);
  bytes_free(&patch.vertices);
  bytes_free(&patch.triangles);
}

// Where one lattice's lower left and upper right corners lie on another, as texture coordinates.
static cJSON *frame_to_json(const struct lattice *lattice, const struct lattice *on) {
  float frame[4];
  lattice_uv(on, lattice->low, frame);
  lattice_uv(on, lattice_spot(lattice, lattice->grid.columns, lattice->grid.rows).place, frame + 2);
  return cJSON_CreateFloatArray(frame, 4);
}

// Where the array's lower left corner lies in its chart, and the side of a cell.
static void add_frame(struct simulation *simulation, const char *array,
                      const struct lattice *lattice) {
  char name[64];
  snprintf(name, sizeof name, "%s_frame", array);
  float frame[] = {(float)lattice->low[0], (float)lattice->low[1], (float)lattice->grid.spacing[0]};
  simulation_add_static(simulation, name, (struct array_layout){ELEMENT_F32, {3}}, frame);
}

static void locate_dye(void *context, const double uv[2], float point[3]) {
  const struct room_chart *chart = context;
  const struct atlas *atlas = &chart->solver->atlas;
  const struct fluid_grid *grid = &chart->texels.grid;
  struct spot spot = lattice_spot(&chart->texels, uv[0] * grid->columns, uv[1] * grid->rows);
  const struct chart *bounds = &atlas->charts[spot.chart];
  for (int axis = 0; axis < 2; axis++)
    spot.place[axis] = CLAMPED(spot.place[axis], bounds->low[axis] + EDGE_CLEARANCE,
                               bounds->low[axis] + bounds->size[axis] - EDGE_CLEARANCE);
  struct room_place place = atlas_to_world(atlas, spot);
  for (int axis = 0; axis < 3; axis++)
    point[axis] = (float)place.point[axis];
}

static void cut_at_corners(struct room_chart *chart) {
  const struct atlas *atlas = &chart->solver->atlas;
  bool curved = atlas->room->radius > 0;
  for (int i = 1; i < (curved ? CURVED_PIECES : atlas->wall_count); i++) {
    double ends[2];
    float uv[2] = {(float)i / CURVED_PIECES};
    if (!curved) {
      atlas_wall(atlas, i, ends);
      lattice_uv(&chart->texels, (double[]){ends[0], 0}, uv);
    }
    chart->dye.cuts[chart->dye.cut_count++] = uv[0];
  }
}

static const struct channel *add_channels(struct simulation *simulation, struct room_chart *chart) {
  static const char *const prefixes[] = {"", "floor_", "ceiling_"};
  const char *prefix = chart == chart->solver->charts ? "" : prefixes[chart->cells.chart];
  char name[32];
  snprintf(name, sizeof name, "%svelocity", prefix);
  simulation_add_channel(simulation, name,
                         (struct channel){.format = {.rows = (uint32_t)chart->cells.grid.rows,
                                                     .columns = (uint32_t)chart->cells.grid.columns,
                                                     .components = 2},
                                          .buffer = chart->centre_velocities,
                                          .prepare = room_chart_copy_velocities,
                                          .context = chart});
  add_frame(simulation, name, &chart->cells);
  snprintf(name, sizeof name, "%sdye", prefix);
  add_frame(simulation, name, &chart->texels);
  if (chart->cells.chart == ROOM_WALL)
    cut_at_corners(chart);
  return dye_add_channel(&chart->dye, simulation, name, locate_dye, chart);
}

void room_layer_add(struct simulation *simulation, struct room_solver *solver,
                    uint8_t *const *covers) {
  cJSON *layer = simulation_add_layer(simulation, "lining");
  cJSON_AddBoolToObject(layer, "floor", solver->atlas.charts[ROOM_FLOOR].used);
  cJSON *objects = cJSON_AddArrayToObject(layer, "objects");
  for (int i = 0; i < simulation->object_count; i++)
    if (simulation->objects[i]->is_room)
      cJSON_AddItemToArray(objects, cJSON_CreateString(simulation->objects[i]->name));
  cJSON *pictures = cJSON_AddArrayToObject(layer, "pictures");
  struct border border = make_border(solver->atlas.room);
  for (int c = 0; c < solver->chart_count; c++) {
    struct room_chart *chart = &solver->charts[c];
    const struct fluid_grid *grid = &chart->cells.grid;
    cJSON *picture = cJSON_CreateObject();
    cJSON_AddItemToArray(pictures, picture);
    layer_add_channel(picture, "colors", add_channels(simulation, chart));
    dye_describe_reach(picture, SLOPE_REACH / chart->texels.grid.spacing[0]);
    cJSON_AddBoolToObject(picture, "closed", grid->wraps);
    add_mesh(simulation, picture, chart, &border);
    if (!covers[c])
      continue;
    layer_add_array(
        simulation, picture, "cover",
        (struct array_layout){ELEMENT_U8, {(uint32_t)grid->rows, (uint32_t)grid->columns}},
        covers[c]);
    cJSON_AddItemToObject(picture, "cover_frame", frame_to_json(&chart->texels, &chart->cells));
  }
  free(border.points);
}
