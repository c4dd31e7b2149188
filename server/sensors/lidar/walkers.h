// The people that one lidar follows: when a track begins, counts as a person, and ends.
#pragma once

#include "server/sensors/lidar/pairing.h"

// Zero is empty.
struct walkers {
  int count;
  struct walker items[WALKER_LIMIT];
  uint64_t last_id;
  struct pairing pairing;
};

// Raises the `patience` of the beams that meet people, so that they do not become furniture.
void walkers_follow(struct walkers *walkers, const struct legs *legs, const struct echoes *echoes,
                    float seconds, float *patience);

int walkers_list(const struct walkers *walkers, struct lidar_target targets[WALKER_LIMIT]);
