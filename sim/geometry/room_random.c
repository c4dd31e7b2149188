#include "sim/geometry/room_random.h"

#include "protocol/support/memory.h"
#include "protocol/support/random.h"

#include <math.h>

// A plan so thin that all of these miss it gets its centre.
enum { TRIES = 1000 };

struct room_place room_wall_place_at_height(const struct room_layout *layout, double along,
                                            double share) {
  double up = share * layout->size[1], over = up - layout->wall_height;
  if (layout->form == ROOM_DOME && over > 0)
    up = layout->wall_height + layout->radius * asin(fmin(over / layout->radius, 1));
  return room_wall_place(layout, along, up);
}

struct room_place room_random_place(const struct room_layout *layout,
                                    const struct room_faces *faces, uint64_t *random) {
  double left = random_between(random, 0, room_faces_area(layout, faces));
  for (int i = 0; i < layout->corner_count; i++) {
    double area = faces->walls[i] * (layout->starts[i + 1] - layout->starts[i]) * layout->size[1];
    if (left < area)
      return room_wall_place_at_height(layout, layout->starts[i] + left / layout->size[1],
                                       random_between(random, 0, 1));
    left -= area;
  }
  bool above = faces->ceiling && left < layout->floor_area;
  struct room_place place = {
      above ? ROOM_CEILING : ROOM_FLOOR, -1,
      .point = {layout->centre[0], above ? layout->wall_height : 0, layout->centre[1]},
      .normal = {0, above ? -1 : 1, 0}};
  for (int i = 0; i < TRIES; i++) {
    double x = layout->low[0] + random_between(random, 0, layout->size[0]);
    double z = layout->low[1] + random_between(random, 0, layout->size[2]);
    if (room_depth(layout, x, z) > 0) {
      place.point[0] = x;
      place.point[2] = z;
      break;
    }
  }
  return place;
}
