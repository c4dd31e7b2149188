// Makes legs of blobs. A skirt, a coat or a waist is cut up, and its halves serve as two legs.
#pragma once

#include "server/sensors/lidar/blobs.h"

enum { LEG_LIMIT = BLOB_LIMIT, NO_LEG = -1 };

struct leg {
  int first, last; // beams
  float at[2];     // its middle, which lies behind its echoes
  bool is_thin;    // as a chair's is
  bool is_clear;   // wholly seen, and of a person's size
  bool may_start;  // a track
};

struct legs {
  int count;
  struct leg items[LEG_LIMIT];
};

void legs_find(struct legs *legs, const struct echoes *echoes, const struct blob *blobs, int count);
