// The names by which a scene's formulas refer to the room.
#pragma once

#include "sim/geometry/room_layout.h"
#include "sim/params/formula.h"

struct room_measures {
  double values[24];
};

// The scope borrows `measures`.
struct formula_scope room_scope(const struct room_layout *room, struct room_measures *measures);
