// The interpolated density is a sum of tents, one over each cell's middle. So a cell drawn by its
// value and a place drawn from its tent follow that density exactly.
#include "sim/scatter/starts.h"

#include "protocol/support/random.h"

// Under a threshold that leaves nearly nothing, chains share starts rather than search for ever.
enum { TRIES_PER_START = 16, SPARE_TRIES = 20000 };

struct lottery {
  const struct density *density;
  bool *entered;    // cells whose tents may reach above the threshold
  double *row_ends; // running totals
  size_t rows, peak;
};

static void enter_neighbours(struct lottery *lottery, size_t index) {
  const uint32_t *size = lottery->density->grid.size;
  uint32_t cell[3];
  density_cell_of(lottery->density, index, cell);
  for (size_t z = cell[2] - !!cell[2]; z < SMALLER(cell[2] + 2, size[2]); z++)
    for (size_t y = cell[1] - !!cell[1]; y < SMALLER(cell[1] + 2, size[1]); y++)
      for (size_t x = cell[0] - !!cell[0]; x < SMALLER(cell[0] + 2, size[0]); x++)
        lottery->entered[(z * size[1] + y) * size[0] + x] = true;
}

static struct lottery open_lottery(const struct density *density, float threshold) {
  const struct volume *grid = &density->grid;
  size_t count = density_cell_count(density), rows = count / grid->size[0];
  struct lottery lottery = {density, allocate(count, sizeof(bool)), allocate(rows, sizeof(double)),
                            rows};
  for (size_t i = 0; i < count; i++) {
    if (grid->values[i] > threshold && threshold > 0)
      enter_neighbours(&lottery, i);
    lottery.entered[i] |= grid->values[i] > threshold;
    lottery.peak = grid->values[i] == grid->max ? i : lottery.peak;
  }
  double total = 0;
  for (size_t row = 0, i = 0; row < rows; lottery.row_ends[row++] = total)
    for (uint32_t x = 0; x < grid->size[0]; x++, i++)
      total += lottery.entered[i] ? grid->values[i] : 0;
  return lottery;
}

static size_t draw_cell(const struct lottery *lottery, uint64_t *random) {
  const struct volume *grid = &lottery->density->grid;
  double ticket = random_between(random, 0, lottery->row_ends[lottery->rows - 1]);
  size_t row = 0;
  for (size_t last = lottery->rows - 1; row < last;) {
    size_t middle = (row + last) / 2;
    if (lottery->row_ends[middle] > ticket)
      last = middle;
    else
      row = middle + 1;
  }
  ticket -= row ? lottery->row_ends[row - 1] : 0;
  size_t index = row * grid->size[0];
  for (; index + 1 < (row + 1) * grid->size[0]; index++)
    if (lottery->entered[index] && (ticket -= grid->values[index]) < 0)
      break;
  return index;
}

// A tent that overhangs the box is folded back, which is what keeps the density level there.
static void draw_place(const struct density *density, size_t index, double reach, uint64_t *random,
                       vec4 share) {
  uint32_t cell[3];
  density_cell_of(density, index, cell);
  for (int axis = 0; axis < 3; axis++) {
    double offset = random_between(random, 0, reach);
    offset -= random_between(random, 0, reach);
    share[axis] = 1 - fabs(1 - fabs((cell[axis] + 0.5 + offset) / density->grid.size[axis]));
  }
}

void starts_draw(const struct density *density, float threshold, uint64_t *random, vec4 *starts,
                 uint32_t count) {
  struct lottery lottery = open_lottery(density, threshold);
  uint32_t found = 0;
  for (uint32_t tries = TRIES_PER_START * count + SPARE_TRIES; tries && found < count; tries--) {
    draw_place(density, draw_cell(&lottery, random), 1, random, starts[found]);
    found += density_at(density, starts[found]) > threshold;
  }
  if (!found)
    draw_place(density, lottery.peak, 0, random, starts[found++]);
  for (uint32_t i = found; i < count; i++)
    glm_vec4_ucopy(starts[i - found], starts[i]);
  free(lottery.entered);
  free(lottery.row_ends);
}
