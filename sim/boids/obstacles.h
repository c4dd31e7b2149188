// The objects that a flock is `on`, as distance fields in their own spaces, so that they may move.
// Kernels read them through shaders/boids/obstacles.glsl.
#pragma once

#include "sim/engine/simulation.h"

enum { OBSTACLE_LIMIT = 16 };

struct obstacles {
  GLuint texture; // the fields, stacked along Z
  vec3 lows[OBSTACLE_LIMIT], sizes[OBSTACLE_LIMIT];
};

// Each field reaches `margin` beyond its object.
bool obstacles_init(struct obstacles *obstacles, const struct simulation *simulation, float margin,
                    struct error *error);

// Gives a kernel the fields, where their objects stand now.
void obstacles_share(const struct obstacles *obstacles, const struct simulation *simulation,
                     struct kernel *kernel);
