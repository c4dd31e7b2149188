#include "protocol/snapshots/samples_copier.h"
#include "protocol/support/random.h"
#include "protocol/support/shared.h"
#include "tests/support/testing.h"

enum { ROWS = 21, COLUMNS = 30, TILE = 8, ACROSS = 4, TILES = 12, HELD = KEPT_COPY_LIMIT + 4 };

TEST(copies_are_right_and_stay_so_while_they_are_held) {
  const struct channel_format format = {"picture", SAMPLE_BYTE, ROWS, COLUMNS, 2, .tile = TILE};
  static uint8_t picture[ROWS][COLUMNS][2], expected[HELD][sizeof picture];
  uint64_t revisions[TILES] = {0}, random = 9;
  struct samples_copier copier = {0};
  struct samples *held[HELD] = {0};
  for (int round = 0; round < 600; round++) {
    uint32_t x = random_below(&random, COLUMNS), y = random_below(&random, ROWS);
    picture[y][x][round % 2] = (uint8_t)random_bits(&random);
    revisions[y / TILE * ACROSS + x / TILE]++;
    uint32_t slot = random_below(&random, round < 300 ? 3 : HELD);
    shared_release(held[slot]);
    held[slot] = samples_copy(&copier, &format, ROWS * COLUMNS, picture, revisions);
    assert_int_equal(held[slot]->stamps[TILES - 1], 0);
    held[slot]->stamps[TILES - 1] = 1;
    memcpy(expected[slot], picture, sizeof picture);
    for (int i = 0; i < HELD; i++)
      if (held[i])
        assert_memory_equal(held[i]->data, expected[i], sizeof picture);
    if (round < 300)
      assert_null(copier.kept[3]);
  }
  for (int i = 0; i < HELD; i++)
    shared_release(held[i]);
  samples_copier_free(&copier);
}
