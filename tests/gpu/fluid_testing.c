#include "tests/gpu/fluid_testing.h"

#include "protocol/support/random.h"
#include "tests/support/testing.h"

static bool is_fluid(const struct fluid_grid *grid, const uint8_t *cover, int x, int y) {
  x = grid->wraps ? (x + grid->columns) % grid->columns : x;
  return x >= 0 && y >= 0 && (!cover || !cover[y * grid->columns + x]);
}

struct fluid_image test_rough_velocities(struct gpu *gpu, const struct fluid_grid *grid,
                                         const uint8_t *cover) {
  int width = grid->columns + 1, height = grid->rows + 1;
  float(*values)[2] = allocate((size_t)width * height, sizeof *values);
  uint64_t random = 1;
  for (int y = 0; y < grid->rows; y++)
    for (int x = 0; x < grid->columns; x++)
      for (int axis = 0; axis < 2; axis++) {
        double wave = sin(2 * M_PI * x / grid->columns + axis) * sin(M_PI * y / grid->rows);
        double value = wave + random_between(&random, -2, 2) / grid->columns;
        if (is_fluid(grid, cover, x, y) && is_fluid(grid, cover, x - !axis, y - axis))
          values[y * width + x][axis] = (float)value;
      }
  struct fluid_image image = fluid_image_create(gpu, GL_RG32F, width, height, *values);
  free(values);
  return image;
}

double test_divergence(const struct fluid_grid *grid, const struct fluid_image *velocities) {
  int width = velocities->width;
  float(*values)[2] = allocate((size_t)width * velocities->height, sizeof *values);
  fluid_image_read(velocities, *values);
  double sum = 0;
  for (int y = 0; y < grid->rows; y++)
    for (int x = 0; x < grid->columns; x++) {
      int right = grid->wraps ? (x + 1) % grid->columns : x + 1;
      sum += pow((values[y * width + right][0] - values[y * width + x][0]) / grid->spacing[0] +
                     (values[(y + 1) * width + x][1] - values[y * width + x][1]) / grid->spacing[1],
                 2);
    }
  free(values);
  return sqrt(sum / grid->columns / grid->rows);
}
