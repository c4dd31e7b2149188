#include "sim/snowfall/describe.h"

#include "sim/snowfall/lamps.h"

// What lies beside a cell that is joined to none; as in web_client/render/blanket_mesh.ts.
enum { BESIDE_EDGE = -1, BESIDE_WALL = -2, BESIDE_RIM = -3 };

static int32_t beside(const struct cells *cells, uint32_t cell, int side) {
  uint32_t next = cells->links[cell][side];
  float drop = cells->drops[cell][side];
  if (next == CELL_RIM || next == CELL_WALL)
    return next == CELL_RIM ? BESIDE_RIM : BESIDE_WALL;
  if (next < cells->count && cells->links[next][side ^ 1] == cell &&
      fabsf(drop) <= EDGE_STEP * cell_side(cells))
    return (int32_t)next;
  return drop < 0 ? BESIDE_WALL : BESIDE_EDGE;
}

static void describe_blanket(struct simulation *simulation, const struct scenery *scenery,
                             const struct cells *cells, const float *exposures,
                             const struct channel *depth) {
  uint32_t count = cells->count;
  int32_t(*neighbours)[SIDES] = allocate(count, sizeof *neighbours);
  for (uint32_t i = 0; i < count; i++)
    for (int side = 0; side < SIDES; side++)
      neighbours[i][side] = beside(cells, i, side);
  cJSON *layer = simulation_add_layer(simulation, "blanket");
  layer_add_channel(layer, "depths", depth);
  cJSON_AddNumberToObject(layer, "cell", cell_side(cells));
  layer_add_array(simulation, layer, "points", (struct array_layout){ELEMENT_F32, {count, 3}},
                  cells->points);
  layer_add_array(simulation, layer, "places", (struct array_layout){ELEMENT_U32, {count}},
                  cells->places);
  layer_add_array(simulation, layer, "neighbours",
                  (struct array_layout){ELEMENT_I32, {count, SIDES}}, neighbours);
  layer_add_array(simulation, layer, "openness", (struct array_layout){ELEMENT_F32, {count}},
                  exposures);
  lamps_describe(simulation, layer, scenery, cells);
  free(neighbours);
}

static float highest_at(const struct columns *columns, int x, int y, float lowest) {
  const struct plan *plan = &columns->plan;
  int column = CLAMPED(y, 0, plan->rows - 1) * plan->columns + CLAMPED(x, 0, plan->columns - 1);
  return fmaxf(columns->surfaces[columns->starts[column]].floor, lowest);
}

static void describe_flakes(struct simulation *simulation, const struct scenery *scenery,
                            const struct columns *columns) {
  const struct plan *plan = &columns->plan;
  float *roofs = allocate(plan_count(plan), sizeof *roofs);
  // Twigs and wires are left out, or flakes would blink as they drift beneath them.
  for (int y = 0; y < plan->rows; y++) {
    for (int x = 0; x < plan->columns; x++) {
      float low = scenery->low[1];
      float across = fmaxf(highest_at(columns, x - 2, y, low), highest_at(columns, x + 2, y, low));
      float along = fmaxf(highest_at(columns, x, y - 2, low), highest_at(columns, x, y + 2, low));
      roofs[y * plan->columns + x] = fminf(highest_at(columns, x, y, low), fminf(across, along));
    }
  }
  cJSON *layer = simulation_add_layer(simulation, "flakes");
  cJSON_AddNumberToObject(layer, "cell", plan->side);
  cJSON_AddItemToObject(
      layer, "corner",
      json_rounded_floats((vec3){(float)plan->corner[0], scenery->low[1], (float)plan->corner[1]},
                          3));
  cJSON_AddNumberToObject(layer, "top", scenery->high[1]);
  layer_add_array(
      simulation, layer, "roofs",
      (struct array_layout){ELEMENT_F32, {(uint32_t)plan->rows, (uint32_t)plan->columns}}, roofs);
  free(roofs);
}

void snowfall_describe(struct simulation *simulation, const struct scenery *scenery,
                       const struct cells *cells, const float *exposures,
                       const struct channel *depth) {
  struct array_layout each = {ELEMENT_F32, {cells->count}};
  float *areas = allocate(cells->count, sizeof *areas);
  for (uint32_t i = 0; i < cells->count; i++)
    areas[i] = cell_side(cells) * cell_side(cells);
  simulation_add_static(simulation, "points", (struct array_layout){ELEMENT_F32, {cells->count, 3}},
                        cells->points);
  simulation_add_static(simulation, "area", each, areas);
  simulation_add_static(simulation, "exposure", each, exposures);
  free(areas);
  describe_blanket(simulation, scenery, cells, exposures, depth);
  describe_flakes(simulation, scenery, &cells->columns);
  simulation_add_tool(simulation, "stir");
  simulation_add_tool(simulation, "press");
}
