// Where snow goes from each side of a cell: along, down over an edge, or up a step.
#include "sim/engine/scene.h"
#include "sim/geometry/room_place.h"
#include "sim/snowfall/cells.h"

static const int steps[SIDES][2] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};

// The cosine of the steepest slope that counts as ground.
#define LEVEL_ENOUGH 0.7f

// Peeling cannot see upright sheets, nor tell a rising sheet from a roof to slip under.
static bool is_blocked(const struct scenery *scenery, const vec3 point, int side, float width) {
  vec3 direction = {(float)steps[side][0], 0, (float)steps[side][1]}, origin;
  glm_vec3_copy((float *)point, origin);
  glm_vec3_muladds(direction, 0.01f * width, origin);
  return bvh_cast(&scenery->bvh, origin, direction, 0.98f * width, &(struct mesh_hit){0});
}

static bool is_ground(const struct cells *cells, uint32_t cell) {
  const struct surface *own = cell_surface(cells, cell), *below = own + 1;
  while (below->floor > -FAR_AWAY && !below->takes_snow)
    below++;
  return !below->takes_snow && own->normal[1] > LEVEL_ENOUGH;
}

static uint32_t find_link(const struct cells *cells, const struct scenery *scenery, uint32_t cell,
                          int side, bool spill, float *drop) {
  const struct columns *columns = &cells->columns;
  const struct plan *plan = &columns->plan;
  const struct surface *own = cell_surface(cells, cell), *surfaces = columns->surfaces;
  int x = (int)own->column % plan->columns + steps[side][0];
  int y = (int)own->column / plan->columns + steps[side][1];
  *drop = 0;
  if (x < 0 || x >= plan->columns || y < 0 || y >= plan->rows) {
    if (!spill && is_ground(cells, cell))
      return CELL_RIM;
    *drop = FAR_AWAY;
    return CELL_LOST;
  }

  float level = own->floor + fminf(0.25f * cell_side(cells), 0.5f * (own->ceiling - own->floor));
  uint32_t first = columns->starts[y * plan->columns + x], s = first;
  while (surfaces[s].floor > level)
    s++;
  vec3 point = {cells->points[cell][0], level, cells->points[cell][2]};
  if (surfaces[s].ceiling <= level || is_blocked(scenery, point, side, cell_side(cells))) {
    if (s == first || cells->of_surface[--s] >= cells->count ||
        surfaces[s].floor >= own->ceiling + cell_side(cells))
      return CELL_WALL;
  }
  while (cells->of_surface[s] == CELL_LEFT_OUT)
    s++;
  *drop = own->floor - surfaces[s].floor;
  return cells->of_surface[s];
}

// Whether a cell is on a room's floor, and that side of it at a wall.
static bool ends_floor(const struct cells *cells, const struct scene *scene, uint32_t cell,
                       int side) {
  const struct object *object = &scene->objects[cell_surface(cells, cell)->object];
  uint32_t next = cells->links[cell][side];
  if (!object->is_room ||
      (next < cells->count && cell_surface(cells, next)->object == object->index))
    return false;
  vec3 point = {(float)steps[side][0], 0, (float)steps[side][1]}, local;
  glm_vec3_scale(point, cell_side(cells), point);
  glm_vec3_add(point, cells->points[cell], point);
  object_point_to_local(object, point, local);
  return next == CELL_LOST || room_depth(object->room, local[0], local[2]) < 0;
}

static void close_rooms(struct cells *cells, const struct scene *scene) {
  for (uint32_t i = 0; i < cells->count; i++) {
    for (int side = 0; side < SIDES; side++) {
      if (!ends_floor(cells, scene, i, side))
        continue;
      uint32_t next = cells->links[i][side];
      if (next < cells->count && cells->links[next][side ^ 1] == i)
        cells->links[next][side ^ 1] = CELL_WALL;
      cells->links[i][side] = CELL_WALL;
      cells->drops[i][side] = 0;
    }
  }
}

void cells_link(struct cells *cells, const struct scenery *scenery, const struct scene *scene,
                bool spill) {
  cells->links = allocate(cells->count, sizeof *cells->links);
  cells->drops = allocate(cells->count, sizeof *cells->drops);
  for (uint32_t i = 0; i < cells->count; i++)
    for (int side = 0; side < SIDES; side++)
      cells->links[i][side] = find_link(cells, scenery, i, side, spill, &cells->drops[i][side]);
  close_rooms(cells, scene);
}
