// Draws the scenery from above into a depth map, straight down or on a slant.
#pragma once

#include "sim/gpu/kernel.h"

#include <cglm/cglm.h>

// Squares on the level: columns run along +X and rows along +Z from `corner`.
struct plan {
  double corner[2], side;
  int columns, rows;
};

struct overhead {
  GLuint framebuffer, depths, vertices;
  GLuint buffers[2];
  bool indexed;
  float bottom, top; // the heights of depths 1 and 0
};

// Without `triangles`, the positions are taken three at a time. Leaves its framebuffer unbound.
void overhead_init(struct overhead *overhead, struct gpu *gpu, int width, int height,
                   vec3 *positions, uint32_t position_count, uint32_t (*triangles)[3],
                   uint32_t triangle_count);

// `kernel` has snowfall/overhead.vert. A point at height y lands on the plan where the line through
// it, which moves by `slant` for each metre that it rises, is at the height `level`. It draws
// `count` triangles from `first` on, over what is there.
void overhead_draw(const struct overhead *overhead, struct kernel *kernel, const struct plan *plan,
                   const double slant[2], double level, uint32_t first, uint32_t count);
void overhead_clear(const struct overhead *overhead);

// For one that is done with before its context is.
void overhead_release(struct overhead *overhead);
