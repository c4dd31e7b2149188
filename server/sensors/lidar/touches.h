// Follows what breaks a lidar's plane just in front of a wall.
#pragma once

#include "server/sensors/lidar/blobs.h"

enum { WALL_TOUCH_LIMIT = 64 };

struct wall_touch {
  uint64_t id;
  float at[2], velocity[2];
  float unseen; // seconds
  int seen_scans, missed_scans;
  bool is_sure;
};

// Zero is empty.
struct wall_touches {
  int count;
  struct wall_touch items[WALL_TOUCH_LIMIT];
  uint64_t last_id;
};

// Raises the `patience` of the beams that meet hands.
void wall_touches_follow(struct wall_touches *touches, const struct echoes *echoes,
                         const struct blob *blobs, int count, float seconds, float *patience);

int wall_touches_list(const struct wall_touches *touches,
                      struct lidar_target targets[WALL_TOUCH_LIMIT]);
