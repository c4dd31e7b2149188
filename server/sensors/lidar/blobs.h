// Groups a scan's new echoes into the things that gave them.
#pragma once

#include "server/sensors/lidar/scan.h"

#include <math.h>

enum { BLOB_LIMIT = 512 };

struct echoes {
  const struct scan *scan;
  float at[BEAM_LIMIT][2];
  bool is_new[BEAM_LIMIT];
};

struct blob {
  int first, last; // beams, which both have a new echo
  float at[2];     // the mean of its echoes
  float width;     // across the beams
  float length;    // from end to end
  bool is_single;  // it may be one measurement
  bool is_backed;  // there is an echo beside it
  bool is_cut;     // something nearer hides what is beside it
};

static inline float distance_between(const float a[2], const float b[2]) {
  float x = a[0] - b[0], y = a[1] - b[1];
  return sqrtf(x * x + y * y);
}

// Returns their number. Echoes that are only an edge's blur cease to be new.
int blobs_find(struct echoes *echoes, struct blob blobs[BLOB_LIMIT]);

// Of the new echoes among those beams. False if there are none.
bool blob_measure(struct blob *blob, const struct echoes *echoes, int first, int last);

// How far its echoes are from the line that fits them best, as a root mean square.
float blob_bend(const struct blob *blob, const struct echoes *echoes);
