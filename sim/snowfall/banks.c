#include "sim/snowfall/banks.h"

#include "sim/engine/scene.h"
#include "sim/geometry/outline.h"

// Metres from a wall in which a bank falls to 1/e.
#define BANK_WIDTH 0.4
// How much higher a strong wind piles it against the wall that it blows at, and lower in the lee.
#define WINDWARD 0.8

static float wall_distance(const struct object *floor, const vec3 point) {
  const struct room_layout *room = floor->room;
  vec3 local;
  object_point_to_local(floor, point, local);
  double least = 1e3, share;
  for (int wall = 0; wall < room->corner_count; wall++)
    if (room->built.walls[wall])
      least = fmin(least, outline_side_distance((struct outline){room->corners, room->corner_count},
                                                wall, (double[]){local[0], local[2]}, &share));
  return (float)least;
}

// The last cell within `steps` on that side, as far as the floor goes.
static uint32_t cell_along(const struct cells *cells, uint32_t cell, int side, int steps) {
  for (; steps > 0; steps--) {
    uint32_t next = cells->links[cell][side];
    if (next >= cells->count ||
        cell_surface(cells, next)->object != cell_surface(cells, cell)->object)
      break;
    cell = next;
  }
  return cell;
}

struct bank *banks_find(const struct cells *cells, const struct scene *scene) {
  float *distances = NULL;
  for (uint32_t i = 0; i < cells->count; i++) {
    const struct object *object = &scene->objects[cell_surface(cells, i)->object];
    if (!object->is_room)
      continue;
    distances = distances ? distances : allocate(cells->count, sizeof *distances);
    distances[i] = wall_distance(object, cells->points[i]);
  }
  if (!distances)
    return NULL;
  struct bank *banks = allocate(cells->count, sizeof *banks);
  // The slope is taken over a bank's width, so that it turns round a corner without a step.
  int steps = (int)CLAMPED(BANK_WIDTH / cell_side(cells), 1, 32);
  for (uint32_t i = 0; i < cells->count; i++) {
    if (!scene->objects[cell_surface(cells, i)->object].is_room)
      continue;
    banks[i].nearness = (float)exp(-distances[i] / BANK_WIDTH);
    for (int axis = 0; axis < 2; axis++) {
      uint32_t low = cell_along(cells, i, 2 * axis, steps);
      uint32_t high = cell_along(cells, i, 2 * axis + 1, steps);
      float run = cells->points[high][2 * axis] - cells->points[low][2 * axis];
      banks[i].towards[axis] = low == high ? 0 : (distances[low] - distances[high]) / run;
    }
  }
  free(distances);
  return banks;
}

float bank_share(const struct bank *bank, double height, const double slant[2]) {
  // Flakes come from where the slant points.
  double against = -(bank->towards[0] * slant[0] + bank->towards[1] * slant[1]);
  return (float)(1 + height * bank->nearness * (1 + WINDWARD * tanh(2 * against)));
}
