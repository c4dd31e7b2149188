#pragma once

#include "server/live/director/crowd.h"

#include <math.h>

static inline float floor_distance(const float a[3], const float b[3]) {
  float x = a[0] - b[0], z = a[2] - b[2];
  return sqrtf(x * x + z * z);
}

// Gives the track to the person whom other sources see there, or to a new one, whose id `label`
// may give. False as for crowd_see().
bool crowd_assign(struct crowd *crowd, struct crowd_track *track, const cJSON *label);

// The last track takes its place.
void crowd_remove_track(struct crowd *crowd, struct crowd_track *track);
void crowd_remove_person(struct crowd *crowd, int member);

// In crowd_groups.c.
void crowd_regroup(struct crowd *crowd, double seconds);
