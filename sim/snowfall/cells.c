#include "sim/snowfall/cells.h"

#include "protocol/support/log.h"
#include "sim/engine/scene.h"
#include "sim/snowfall/params.h"

static void warn_of_left_out(const struct simulation *simulation, const uint32_t *by_object,
                             int deepest, double side) {
  const struct snowfall_params *params = simulation->params;
  struct bytes list = {0};
  for (int i = 0; i < OBJECT_LIMIT; i++)
    if (by_object[i])
      bytes_print(&list, "%s%.3g m² of %s", list.size ? ", " : "", by_object[i] * side * side,
                  simulation->scene->objects[i].name);
  if (list.size)
    log_warning("%s: the scene has up to %d layers and \"layers\" is %d, so no snow lies on %s",
                simulation->name, deepest, params->layers, (char *)list.data);
  bytes_free(&list);
}

// Numbers each column's layers from the ground up, in `of_surface`. Past the limit it keeps the
// highest, which catch the snow, and the lowest, where it ends up.
static uint32_t number_layers(struct cells *cells, const struct simulation *simulation) {
  const struct columns *columns = &cells->columns;
  int limit = ((const struct snowfall_params *)simulation->params)->layers, deepest = 0;
  uint32_t left_out[OBJECT_LIMIT] = {0};
  for (uint32_t column = 0; column < plan_count(&columns->plan); column++) {
    int count = 0, seen = 0;
    for (uint32_t s = columns->starts[column]; s < columns->starts[column + 1]; s++)
      count += columns->surfaces[s].takes_snow;
    int layer = SMALLER(count, limit);
    cells->count += (uint32_t)layer;
    deepest = LARGER(deepest, count);
    for (uint32_t s = columns->starts[column]; s < columns->starts[column + 1]; s++) {
      cells->of_surface[s] = CELL_LOST;
      if (!columns->surfaces[s].takes_snow)
        continue;
      seen++;
      bool kept = seen < limit || seen == (limit > 1 ? count : 1);
      cells->of_surface[s] = kept ? (uint32_t)--layer : CELL_LEFT_OUT;
      left_out[columns->surfaces[s].object] += !kept;
    }
  }
  warn_of_left_out(simulation, left_out, deepest, columns->plan.side);
  return (uint32_t)SMALLER(deepest, limit);
}

// Adds the cells that one layer has in one tile.
static void add_tile(struct cells *cells, uint32_t layer, int left, int top, uint32_t slot) {
  const struct columns *columns = &cells->columns;
  const struct plan *plan = &columns->plan;
  enum { ACROSS = ATLAS_COLUMNS / ATLAS_TILE };
  uint32_t origin = ATLAS_TILE * (slot / ACROSS * ATLAS_COLUMNS + slot % ACROSS);
  for (int y = top; y < SMALLER(top + ATLAS_TILE, plan->rows); y++) {
    for (int x = left; x < SMALLER(left + ATLAS_TILE, plan->columns); x++) {
      uint32_t column = (uint32_t)(y * plan->columns + x);
      for (uint32_t s = columns->starts[column]; s < columns->starts[column + 1]; s++) {
        if (cells->of_surface[s] != layer)
          continue;
        cells->surfaces[cells->count] = s;
        cells->places[cells->count] = origin + (uint32_t)((y - top) * ATLAS_COLUMNS + x - left);
        plan_centre(plan, column, columns->surfaces[s].floor, cells->points[cells->count++]);
      }
    }
  }
}

static void fill_atlas(struct cells *cells, uint32_t layers) {
  const struct plan *plan = &cells->columns.plan;
  cells->surfaces = allocate(cells->count, sizeof *cells->surfaces);
  cells->places = allocate(cells->count, sizeof *cells->places);
  cells->points = allocate(cells->count, sizeof *cells->points);
  cells->count = 0;
  uint32_t slots = 0;
  for (uint32_t layer = 0; layer < layers; layer++) {
    for (int top = 0; top < plan->rows; top += ATLAS_TILE) {
      for (int left = 0; left < plan->columns; left += ATLAS_TILE) {
        uint32_t before = cells->count;
        add_tile(cells, layer, left, top, slots);
        slots += cells->count > before;
      }
    }
  }
  cells->atlas_rows = (slots * ATLAS_TILE + ATLAS_COLUMNS - 1) / ATLAS_COLUMNS * ATLAS_TILE;
  for (uint32_t i = 0; i < cells->count; i++)
    cells->of_surface[cells->surfaces[i]] = i;
}

bool cells_build(struct cells *cells, const struct scenery *scenery,
                 const struct simulation *simulation, struct error *error) {
  enum { ATLAS_ROW_LIMIT = 16384 };
  const struct snowfall_params *params = simulation->params;
  struct columns *columns = &cells->columns;
  if (!columns_peel(columns, scenery, simulation, params->resolution, error))
    return false;
  cells->of_surface = allocate(columns->starts[plan_count(&columns->plan)], sizeof(uint32_t));
  uint32_t layers = number_layers(cells, simulation);
  if (!cells->count)
    return REFUSE(error, ERROR_BAD_VALUE,
                  "seen from above in cells of %.3g m, the objects have no open surface for snow "
                  "to lie on",
                  columns->plan.side);
  fill_atlas(cells, layers);
  if (cells->atlas_rows > ATLAS_ROW_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE,
                  "its layers are too large to stream; lower \"resolution\" or \"layers\"");
  cells_link(cells, scenery, simulation->scene, params->spill);
  return true;
}

uint32_t cells_under(const struct cells *cells, const vec3 point) {
  const struct columns *columns = &cells->columns;
  const struct plan *plan = &columns->plan;
  double x = floor((point[0] - plan->corner[0]) / plan->side);
  double y = floor((point[2] - plan->corner[1]) / plan->side);
  if (!(x >= 0 && x < plan->columns && y >= 0 && y < plan->rows))
    return CELL_LOST;
  uint32_t s = columns->starts[(int)y * plan->columns + (int)x];
  while (columns->surfaces[s].floor > point[1])
    s++;
  return cells->of_surface[s];
}

void cells_free(struct cells *cells) {
  columns_free(&cells->columns);
  free(cells->of_surface);
  free(cells->surfaces);
  free(cells->points);
  free(cells->links);
  free(cells->drops);
  free(cells->places);
}
