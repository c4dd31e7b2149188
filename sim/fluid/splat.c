#include "sim/fluid/splat.h"

#include "protocol/support/memory.h"

#include <math.h>

void splat_box(const struct fluid_grid *grid, const double low[2], const double high[2],
               double box[4]) {
  for (int axis = 0; axis < 2; axis++) {
    double count = axis ? grid->rows : grid->columns;
    double first = floor(low[axis]), end = ceil(high[axis]);
    bool wraps = grid->wraps && !axis;
    box[axis] = wraps ? first - count * floor(first / count) : CLAMPED(first, 0, count);
    box[2 + axis] = wraps ? fmin(end - first, count) : CLAMPED(end, 0, count) - box[axis];
  }
}

static void set_vector(struct kernel *kernel, const char *name, const float vector[3]) {
  kernel_set(kernel, name, vector[0], vector[1], vector[2]);
}

void splat_describe(const struct splat *splat, struct kernel *kernel) {
  set_vector(kernel, "end", splat->end);
  set_vector(kernel, "stroke", splat->stroke);
  set_vector(kernel, "velocity", splat->velocity);
  set_vector(kernel, "color", splat->color);
  kernel_set(kernel, "radius", splat->radius);
  kernel_set(kernel, "grip", splat->grip);
  kernel_set(kernel, "burst", splat->burst);
  kernel_set(kernel, "turn", splat->turn);
  kernel_set(kernel, "cover", splat->cover);
}
