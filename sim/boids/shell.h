// The space just behind the room's lit surfaces, as a flock's home. Kernels read it through
// shaders/boids/shell.glsl.
#pragma once

#include "sim/geometry/room_place.h"
#include "sim/particles/grid.h"
#include "sim/particles/pointers.h"

struct shell {
  const struct room_layout *room; // NULL for a flock in a box
  double depth;
  vec3 low, high; // the box round the room and the shell
  GLuint texture; // the plan, over that box
};

void shell_init(struct shell *shell, const struct room_layout *room, double depth);
void shell_share(const struct shell *shell, struct kernel *kernel);

// In square metres, half way through.
double shell_area(const struct shell *shell);

// Anywhere in it with the same chance, heading along the surface at 1 m/s.
struct particle shell_newcomer(const struct shell *shell, uint64_t *random);

// Makes a touch on a lit surface act from there, all the way through the shell.
void shell_aim(const struct shell *shell, const struct event *event, struct pointer *pointer);
