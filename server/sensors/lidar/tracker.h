// From one lidar's scans to people or hands. It has no clock, and allocates nothing.
#pragma once

#include "server/sensors/lidar/background.h"
#include "server/sensors/lidar/touches.h"
#include "server/sensors/lidar/walkers.h"

// Zero has learned nothing.
struct lidar_tracker {
  struct echoes echoes; // of the latest scan
  int target_count;
  struct lidar_target targets[WALKER_LIMIT];

  int beam_count;
  float first_angle, step, directions[BEAM_LIMIT][2];
  struct background background;
  struct blob blobs[BLOB_LIMIT];
  struct legs legs;
  struct walkers walkers;
  struct wall_touches touches;
  float patience[BEAM_LIMIT];
};

// `seconds` have passed since the scan before. Other beams than before make it learn again.
void lidar_tracker_take(struct lidar_tracker *tracker, const struct scan *scan, float seconds,
                        bool is_wall);

// After a break in the scans. It keeps the empty room.
void lidar_tracker_lose_all(struct lidar_tracker *tracker);

void lidar_tracker_relearn(struct lidar_tracker *tracker);
