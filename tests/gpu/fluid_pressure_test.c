#include "protocol/support/random.h"
#include "sim/fluid/params.h"
#include "tests/gpu/fluid_testing.h"
#include "tests/support/scenes.h"

static struct error error;

// How many times less divergence is left; 0 cycles are the default number.
static double cut(float width, float height, int resolution, bool wraps, const uint8_t *cover,
                  int cycles) {
  struct fluid_params params;
  params_set_initial(&fluid_params_table, &params);
  struct gpu gpu;
  assert_ok(gpu_open(&gpu, test_device(), &error));
  struct fluid_grid grid = fluid_grid_over((float[]){width, height}, resolution, wraps);
  struct pressure pressure;
  pressure_init(&pressure, &gpu, &grid, cover);
  struct fluid_image velocities = test_rough_velocities(&gpu, &grid, cover);
  double before = test_divergence(&grid, &velocities);
  pressure_project(&pressure, velocities, cycles ? cycles : params.cycles);
  double after = test_divergence(&grid, &velocities);
  assert_ok(gpu_check(&gpu, &error));
  gpu_close(&gpu);
  return before / after;
}

TEST(projection_cuts_divergence_a_hundredfold_on_grids_of_any_size) {
  assert_between(cut(1, 1, 256, false, NULL, 0), 100, INFINITY);
  assert_between(cut(0.37f, 1, 131, false, NULL, 0), 100, INFINITY);
  assert_between(cut(16, 2.5f, 333, true, NULL, 0), 100, INFINITY);
  assert_between(cut(1, 1, 5, false, NULL, 0), 100, INFINITY);
}

TEST(cycles_beyond_need_do_no_harm) {
  assert_between(cut(1, 1, 64, false, NULL, 20), 5000, INFINITY);
}

TEST(projection_gets_round_obstacles_and_through_a_slit) {
  enum { SIDE = 96 };
  static uint8_t discs[SIDE][SIDE], slit[SIDE][SIDE], rubble[SIDE][SIDE];
  uint64_t random = 1;
  for (int y = 0; y < SIDE; y++)
    for (int x = 0; x < SIDE; x++) {
      discs[y][x] = hypot(x % 32 - 15, y % 48 - 20) < 9 ? 255 : 0;
      slit[y][x] = x == 48 && y != 30 ? 255 : 0;
      rubble[y][x] = random_below(&random, 4) ? 0 : 255; // which seals off some pools
    }
  assert_between(cut(1, 1, SIDE, false, *discs, 0), 100, INFINITY);
  assert_between(cut(1, 1, SIDE, false, *slit, 0), 100, INFINITY);
  assert_between(cut(1, 1, SIDE, true, *rubble, 20), 100, INFINITY);
}
