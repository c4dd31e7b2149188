// The people in the room, as a scene sees them at one tick.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { PERSON_LIMIT = 128 };

struct person {
  uint32_t id;       // the same for as long as they stay
  float position[3]; // smoothed; y is 0 unless their source gives a height
  float velocity[3];
  float presence; // rises from 0 to 1 as they come, and falls again once they are gone
  float age;      // seconds since they came
  bool gone;
};

// In the order in which they came.
struct people {
  int count;
  struct person items[PERSON_LIMIT];
};
