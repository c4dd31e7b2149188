// Hares that nobody sees, which cross the real floor now and then and leave their tracks.
#pragma once

#include "sim/geometry/room_layout.h"
#include "sim/snowfall/marks.h"

enum { HARE_LIMIT = 32 };

struct hare {
  double place[2], goal[2]; // x and z
  double heading;           // radians from +X towards +Z
  double wait;              // seconds to its next hop
  int hops;                 // until it rests
};

struct hares {
  struct hare each[HARE_LIMIT];
  int count;
  const struct room_layout *room;
  uint64_t random;
};

// They have been about for a while already.
void hares_start(struct hares *hares, struct marks *marks, const struct room_layout *room,
                 int count, uint64_t seed);
void hares_step(struct hares *hares, struct marks *marks, double seconds);
