#include "sim/motion/optical_flow.h"

#include <assert.h>
#include <math.h>

#define LEAST_AMOUNT 0.05f
#define MOVER_REACH 0.17f // of the picture

void optical_flow_open(struct optical_flow *flow, struct gpu *gpu) {
  if (flow->kernel)
    return;
  flow->kernel = kernel_load(gpu, "motion/flow.comp", NULL);
  flow->cells = gpu_buffer(gpu, MOTION_CELLS * sizeof(struct motion_cell), NULL);
  glGenTextures(1, &flow->texture);
  glBindTexture(GL_TEXTURE_2D, flow->texture);
  glTexStorage2D(GL_TEXTURE_2D, PAIR_LEVELS, GL_RG8, PAIR_COLUMNS, PAIR_ROWS);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_NEAREST);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  // Some drivers finish compiling only at the first run, which should not be in a tick.
  static const struct picture_pair blank = {.seconds = 1};
  optical_flow_begin(flow, &blank);
  flow->staging.size = 0;
}

void optical_flow_begin(struct optical_flow *flow, const struct picture_pair *pair) {
  assert(flow->kernel && pair->seconds > 0 && !flow->staging.size);
  glActiveTexture(GL_TEXTURE0);
  glBindTexture(GL_TEXTURE_2D, flow->texture);
  const uint8_t(*texels)[2] = pair->texels;
  for (int level = 0; level < PAIR_LEVELS; level++) {
    int columns = PAIR_COLUMNS >> level, rows = PAIR_ROWS >> level;
    glTexSubImage2D(GL_TEXTURE_2D, level, 0, 0, columns, rows, GL_RG, GL_UNSIGNED_BYTE, texels);
    texels += (size_t)columns * (size_t)rows;
  }
  kernel_set(flow->kernel, "cell_counts", MOTION_COLUMNS, MOTION_ROWS);
  kernel_set(flow->kernel, "levels", PAIR_LEVELS);
  kernel_set(flow->kernel, "seconds", pair->seconds);
  kernel_run(flow->kernel, MOTION_CELLS, BUFFERS(flow->cells));
  staging_add(&flow->staging, flow->cells, 0, MOTION_CELLS * sizeof(struct motion_cell));
}

bool optical_flow_take(struct optical_flow *flow, struct motion_cell cells[MOTION_CELLS]) {
  if (!flow->staging.size)
    return false;
  staging_take(&flow->staging, MOTION_CELLS * sizeof *cells, cells);
  return true;
}

// What moves the other way, as the second of two hands may, is left for a mover of its own.
static struct motion_cell gather(const struct motion_cell *cells, float *amounts, int strongest) {
  const struct motion_cell *seed = &cells[strongest];
  struct motion_cell sum = {0};
  for (int i = 0; i < MOTION_CELLS; i++) {
    const struct motion_cell *cell = &cells[i];
    if (amounts[i] <= 0 ||
        hypotf(cell->place[0] - seed->place[0], cell->place[1] - seed->place[1]) > MOVER_REACH ||
        cell->velocity[0] * seed->velocity[0] + cell->velocity[1] * seed->velocity[1] < 0)
      continue;
    for (int axis = 0; axis < 2; axis++) {
      sum.place[axis] += amounts[i] * cell->place[axis];
      sum.velocity[axis] += amounts[i] * cell->velocity[axis];
    }
    sum.amount += amounts[i];
    amounts[i] = 0;
  }
  for (int axis = 0; axis < 2; axis++) {
    sum.place[axis] /= sum.amount;
    sum.velocity[axis] /= sum.amount;
  }
  return sum;
}

int motion_find_movers(const struct motion_cell cells[MOTION_CELLS], struct motion_cell *movers,
                       int limit) {
  float amounts[MOTION_CELLS];
  for (int i = 0; i < MOTION_CELLS; i++) {
    const struct motion_cell *cell = &cells[i];
    bool is_sound = isfinite(cell->amount + cell->place[0] + cell->place[1] + cell->velocity[0] +
                             cell->velocity[1]);
    amounts[i] = is_sound ? cell->amount : 0;
  }
  for (int count = 0;; count++) {
    int strongest = 0;
    for (int i = 1; i < MOTION_CELLS; i++)
      strongest = amounts[i] > amounts[strongest] ? i : strongest;
    if (count == limit || amounts[strongest] < LEAST_AMOUNT)
      return count;
    movers[count] = gather(cells, amounts, strongest);
  }
}
