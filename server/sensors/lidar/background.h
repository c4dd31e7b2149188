// The empty room: for each beam, the few distances at which it usually ends.
#pragma once

#include "server/sensors/lidar/scan.h"

#define LEARNING_SECONDS 2.0f
#define THING_PATIENCE 3.0f // seconds for which a thing must stay, to become part of the room
enum { SURFACES_IN_A_BEAM = 4 };

struct beam_surface {
  float range, deviation; // a range of 0 is a free place in the list
  float credit;           // seconds for which it may be seen through
  float absent;           // seconds for which it has been, since its last echo
  float settled;          // from 1 on it is part of the room
  float echo_count;
};

// Zero has learned nothing.
struct background {
  float learned; // seconds
  int scan_count;
  struct beam_surface surfaces[BEAM_LIMIT][SURFACES_IN_A_BEAM];
  int echo_counts[BEAM_LIMIT]; // while it learns
};

static inline bool background_is_learned(const struct background *background) {
  return background->learned >= LEARNING_SECONDS;
}

// Until it is learned. People may be walking about.
void background_learn(struct background *background, const struct scan *scan, float seconds);

void background_find_new(const struct background *background, const struct scan *scan,
                         bool *is_new);

// Whether the room has something within about that distance of the beam's echo.
bool background_is_near(const struct background *background, const struct scan *scan, int beam,
                        float metres);

// Forgets what has gone, and takes in what a beam has met for its `patience`, in seconds.
void background_follow(struct background *background, const struct scan *scan,
                       const float *patience, float seconds);
