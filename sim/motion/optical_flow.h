// How the parts of a camera's picture move, found on the GPU.
#pragma once

#include "sim/gpu/kernel.h"
#include "sim/gpu/staging.h"
#include "sim/motion/picture_pair.h"

enum { MOTION_COLUMNS = 16, MOTION_ROWS = 12, MOTION_CELLS = MOTION_COLUMNS * MOTION_ROWS };

// Places and speeds are in shares of the picture, from its top left.
struct motion_cell {
  float place[2]; // the middle of what changed there
  float velocity[2];
  float amount; // 0 where nothing moves, or no motion explains the change; 1 for a stark edge
};

// Zero is closed. The context owns all of it.
struct optical_flow {
  struct kernel *kernel;
  GLuint texture, cells;
  struct staging staging;
};

// Compiles its shader, if that has not been done.
void optical_flow_open(struct optical_flow *flow, struct gpu *gpu);

// It does not wait. Take one result before the next is begun.
void optical_flow_begin(struct optical_flow *flow, const struct picture_pair *pair);

// False if none was begun.
bool optical_flow_take(struct optical_flow *flow, struct motion_cell cells[MOTION_CELLS]);

// Joins neighbours into at most `limit` movers, strongest first, and gives their number.
int motion_find_movers(const struct motion_cell cells[MOTION_CELLS], struct motion_cell *movers,
                       int limit);
