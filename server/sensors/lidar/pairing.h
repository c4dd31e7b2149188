// Shares a scan's legs out among the tracks, so that all their scores together are high.
#pragma once

#include "server/sensors/lidar/walker.h"

enum { WALKER_LIMIT = 192, NOBODY = -1 };
enum { NEAR_LEG_LIMIT = 6, CHOICE_LIMIT = 1 + NEAR_LEG_LIMIT * (NEAR_LEG_LIMIT + 1) / 2 };

struct leg_choice {
  int legs[2];
  float score;
};

struct pairing {
  int owners[LEG_LIMIT];
  struct {
    struct leg_choice choices[CHOICE_LIMIT]; // the best first, and the last takes no leg
    int chosen;
  } walkers[WALKER_LIMIT];
};

// Sets each walker's `legs`, and each leg's owner.
void pairing_solve(struct pairing *pairing, struct walker *walkers, int count,
                   const struct legs *legs, const struct scan *scan);
