// Places on a room's surfaces, and finding them from points and rays.
#pragma once

#include "sim/geometry/room_layout.h"

enum room_part { ROOM_WALL, ROOM_FLOOR, ROOM_CEILING };

struct room_place {
  enum room_part part;
  int wall;
  double along, up;           // on a wall: metres round the plan from corner 0, and up the surface
  double point[3], normal[3]; // the normal points into the room
  double distance;            // from the point or the ray's origin that it was found by
};

// `along` wraps round, and `up` runs from 0 to room_wall_rise().
struct room_place room_wall_place(const struct room_layout *layout, double along, double up);

// From the nearest wall of the plan, built or not; negative outside.
double room_depth(const struct room_layout *layout, double x, double z);

// False if `faces` has none.
bool room_nearest(const struct room_layout *layout, const struct room_faces *faces,
                  const double point[3], struct room_place *place);

// The first of `faces` that a ray meets on its inner side. The direction is of unit length.
bool room_cast(const struct room_layout *layout, const struct room_faces *faces,
               const double origin[3], const double direction[3], struct room_place *place);
