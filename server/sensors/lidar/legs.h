// Makes legs of blobs. A skirt, a coat or a waist is a wide one, which stands for both.
#pragma once

#include "server/sensors/lidar/background.h"
#include "server/sensors/lidar/blobs.h"

enum { LEG_LIMIT = BLOB_LIMIT, NO_LEG = -1 };

// How much a leg says that a person is there.
enum leg_look {
  LEG_LIKE_FURNITURE, // it is flat, or touches the room: it can only continue a track
  LEG_UNCLEAR,        // it is thin or partly hidden, and must walk
  LEG_CLEAR_IN_A_PAIR,
  LEG_CLEAR,
};

struct leg {
  float at[2]; // its middle, which lies behind its echoes
  enum leg_look look;
  bool is_both, is_body; // it is wide enough for two legs, and too wide for one
  bool is_single;        // measurement
  bool is_thin;          // as a chair's is
};

struct legs {
  int count;
  struct leg items[LEG_LIMIT];
};

void legs_find(struct legs *legs, const struct echoes *echoes, const struct background *background,
               const struct blob *blobs, int count);
