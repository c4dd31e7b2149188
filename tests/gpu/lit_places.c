#include "tests/gpu/lit_places.h"

#include "sim/geometry/room_place.h"

#include <stdio.h>

static struct lit_place place_at(const double p[3]) {
  struct lit_place place = {{(float)p[0], (float)p[1], (float)p[2]}};
  snprintf(place.as_point, sizeof place.as_point, "\"point\": [%f, %f, %f]", p[0], p[1], p[2]);
  snprintf(place.as_ray, sizeof place.as_ray,
           "\"ray\": {\"origin\": [0, 1.6, 0], \"direction\": [%f, %f, %f]}", p[0], p[1] - 1.6,
           p[2]);
  return place;
}

int lit_places(const struct room_layout *room, struct lit_place places[3]) {
  places[0] = place_at((double[]){0.1 * room->size[0], 0, 0.3 * (room->low[1] + room->size[2])});
  double along = -1, farthest = 0;
  for (int wall = 0; wall < room->corner_count; wall++) {
    double here = 0.68 * room->starts[wall] + 0.32 * room->starts[wall + 1];
    struct room_place foot = room_wall_place(room, here, 0);
    if (room->lit.walls[wall] && hypot(foot.point[0], foot.point[2]) > farthest) {
      farthest = hypot(foot.point[0], foot.point[2]);
      along = here;
    }
  }
  if (along < 0)
    return 1;
  places[1] = place_at(room_wall_place(room, along, 0.33 * room_wall_rise(room)).point);
  places[2] = place_at(room_wall_place(room, along, 0.88 * room_wall_rise(room)).point);
  return 3;
}
