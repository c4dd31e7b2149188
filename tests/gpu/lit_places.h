// Where to try a scene in a room.
#pragma once

#include "tests/support/scenes.h"

struct lit_place {
  vec3 point;
  char as_point[128], as_ray[192]; // members of an event; the ray is from the usual eye
};

// One on the floor and, if any wall is lit, one low and one high on the farthest. Returns how many.
int lit_places(const struct room_layout *room, struct lit_place places[3]);
