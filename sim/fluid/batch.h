// Many splats in one run of a kernel, which includes shaders/fluid/batch.glsl. Each work group
// takes a tile that some of them reach, and applies those in order.
#pragma once

#include "sim/fluid/splat.h"
#include "sim/gpu/list_image.h"

enum { BATCH_LIMIT = 32, BATCH_TILE_LIMIT = 16384 };
#define BATCH_DEFINES "#define BATCH"

struct batch {
  struct splat splats[BATCH_LIMIT];
  int count;
  double boxes[BATCH_LIMIT][4]; // as splat_box() gives them; set before each run

  struct list_image image;
  GLuint buffer;
  struct batch_tile {
    uint32_t corner; // its first column, and its first row << 16
    uint32_t splats; // a bit for each
  } tiles[BATCH_TILE_LIMIT];
};

void batch_init(struct batch *batch, struct gpu *gpu);

// After the splats have changed.
void batch_send(const struct batch *batch);

// Tiles past the limit are left out.
void batch_run(struct batch *batch, struct kernel *kernel, const struct fluid_grid *grid);
