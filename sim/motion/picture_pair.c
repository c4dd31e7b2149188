#include "sim/motion/picture_pair.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#define LONGEST_GAP 0.5 // seconds; after more, things may have gone anywhere
enum { NOISE = 10, FEWEST_CHANGED = 12 };
enum { EARLIER, LATER };

// Each texel is the mean under a tent as wide as two texels, which leaves the smooth slopes that
// the search needs.
static int tent(int index, int count, int source_count, float weights[64], int *first) {
  double scale = (double)source_count / count, middle = (index + 0.5) * scale,
         reach = fmax(scale, 1) * 1.25;
  *first = (int)fmax(ceil(middle - reach - 0.5), 0);
  int taps = (int)fmin(floor(middle + reach - 0.5), source_count - 1) - *first + 1;
  assert(taps > 0 && taps <= 64);
  float sum = 0;
  for (int i = 0; i < taps; i++)
    sum += weights[i] = (float)(1.001 - fabs(*first + i + 0.5 - middle) / reach);
  for (int i = 0; i < taps; i++)
    weights[i] /= sum;
  return taps;
}

static void shrink(const uint8_t *from, int stride, int from_columns, int from_rows,
                   uint8_t (*to)[2], int columns, int rows) {
  float across[PAIR_COLUMNS][64], down[64];
  int firsts[PAIR_COLUMNS], counts[PAIR_COLUMNS];
  for (int x = 0; x < columns; x++)
    counts[x] = tent(x, columns, from_columns, across[x], &firsts[x]);
  for (int y = 0; y < rows; y++) {
    int first, taps = tent(y, rows, from_rows, down, &first);
    for (int x = 0; x < columns; x++) {
      float sum = 0.5f;
      for (int j = 0; j < taps; j++) {
        const uint8_t *row =
            from + (size_t)stride * (size_t)((first + j) * from_columns + firsts[x]);
        for (int i = 0; i < counts[x]; i++)
          sum += down[j] * across[x][i] * (float)row[(size_t)stride * (size_t)i];
      }
      to[y * columns + x][LATER] = (uint8_t)fminf(sum, 255);
    }
  }
}

void picture_pair_add(struct picture_pair *pair, const uint8_t *grey, int columns, int rows,
                      double time) {
  for (int i = 0; i < PAIR_TEXELS; i++)
    pair->texels[i][EARLIER] = pair->texels[i][LATER];
  uint8_t(*level)[2] = pair->texels;
  shrink(grey, 1, columns, rows, level, PAIR_COLUMNS, PAIR_ROWS);
  for (int k = 0; k + 1 < PAIR_LEVELS; k++) {
    int width = PAIR_COLUMNS >> k, height = PAIR_ROWS >> k;
    uint8_t(*next)[2] = level + (size_t)width * (size_t)height;
    shrink((const uint8_t *)level + LATER, 2, width, height, next, width / 2, height / 2);
    level = next;
  }
  double seconds = time - pair->time;
  pair->seconds = pair->has_picture && seconds > 0 && seconds <= LONGEST_GAP ? seconds : 0;
  pair->time = time;
  pair->has_picture = true;
  int changed = 0;
  for (int i = 0; i < PAIR_COLUMNS * PAIR_ROWS; i++)
    changed += abs(pair->texels[i][LATER] - pair->texels[i][EARLIER]) > NOISE;
  pair->differs = pair->seconds > 0 && changed >= FEWEST_CHANGED;
}
