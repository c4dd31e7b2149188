// One turn of a lidar, and what is found in it. Places are metres to its right and ahead of it.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { BEAM_LIMIT = 4096 };

#define NO_ECHO 0.0f
#define NOT_MEASURED (-1.0f)

struct scan {
  int count;
  float first, step;        // radians, anticlockwise from straight ahead
  int spread;               // how many neighbouring beams may repeat one measurement
  float ranges[BEAM_LIMIT]; // metres, or one of the two values above
};

struct lidar_target {
  uint64_t id;
  float at[2];
  float weight; // 1 in plain view, and less the longer it has been hidden
};

// The share of a stretch of that width, across the beams at that place, in which the scan would not
// show somebody: something stands there or nearer, or the lidar did not look.
float scan_hidden_share(const struct scan *scan, const float at[2], float width);
