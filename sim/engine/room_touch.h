// Where a touch lands on the real room, for simulations that are on no object.
#pragma once

#include "protocol/events/event.h"
#include "sim/geometry/room_place.h"

// The place nearest to its point, or the first that its ray meets. False if there is none.
bool room_touch_place(const struct room_layout *room, const struct room_faces *faces,
                      const struct event *event, struct room_place *place);
