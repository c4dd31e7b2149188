#include "sim/geometry/terrain_erosion.h"

#include "protocol/support/memory.h"
#include "protocol/support/random.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define CONCAVITY 0.7f // slope falls with this power of the area drained
#define LEAST_FALL 1e-6f

static const int steps[8][2] = {{1, 0}, {-1, 0}, {0, 1},  {0, -1},
                                {1, 1}, {-1, 1}, {1, -1}, {-1, -1}};

struct drainage {
  uint32_t *receivers; // the point that each drains to; itself in a lake
  uint32_t *order;     // every point comes before its receiver
  uint8_t *donors;
  float *runs, *areas;
};

// Chance tips the choice among the lower neighbours, or rivers would follow the grid's axes.
static void find_receiver(struct drainage *drainage, struct height_field *ground, uint32_t x,
                          uint32_t y, uint64_t chance) {
  uint32_t i = y * ground->columns + x;
  float steepest = 0;
  for (int k = 0; k < 8; k++, chance >>= 8) {
    uint32_t column = x + (uint32_t)steps[k][0], row = y + (uint32_t)steps[k][1];
    if (column >= ground->columns || row >= ground->rows)
      continue;
    uint32_t other = row * ground->columns + column;
    float slope = (ground->heights[i] - ground->heights[other]) * (k < 4 ? 1 : (float)M_SQRT1_2) *
                  (float)(160 + (chance & 255));
    if (slope > steepest) {
      steepest = slope;
      drainage->receivers[i] = other;
      drainage->runs[i] = k < 4 ? 1 : (float)M_SQRT2;
    }
  }
}

static void gather_water(struct drainage *drainage, uint32_t count) {
  uint32_t queued = 0;
  for (uint32_t i = 0; i < count; i++)
    drainage->donors[drainage->receivers[i]] += drainage->receivers[i] != i;
  for (uint32_t i = 0; i < count; i++) {
    drainage->areas[i] = 1;
    if (!drainage->donors[i])
      drainage->order[queued++] = i;
  }
  for (uint32_t k = 0; k < queued; k++) {
    uint32_t i = drainage->order[k], receiver = drainage->receivers[i];
    if (receiver == i)
      continue;
    drainage->areas[receiver] += drainage->areas[i];
    if (!--drainage->donors[receiver])
      drainage->order[queued++] = receiver;
  }
}

static void heap_push(uint64_t *heap, uint32_t *size, float height, uint32_t point) {
  uint32_t bits, at = (*size)++; // floats that are not negative sort as their bits do
  memcpy(&bits, &height, sizeof bits);
  uint64_t key = (uint64_t)bits << 32 | point;
  for (; at && heap[(at - 1) / 2] > key; at = (at - 1) / 2)
    heap[at] = heap[(at - 1) / 2];
  heap[at] = key;
}

static uint32_t heap_pop(uint64_t *heap, uint32_t *size) {
  uint64_t top = heap[0], last = heap[--*size];
  uint32_t at = 0;
  for (uint32_t child = 1; child < *size; at = child, child = 2 * at + 1) {
    child += child + 1 < *size && heap[child + 1] < heap[child];
    if (heap[child] >= last)
      break;
    heap[at] = heap[child];
  }
  heap[at] = last;
  return (uint32_t)top;
}

// Rises from the lakes, lowest point first, and leaves every point a way down to one of them
// (Priority-Flood, by Barnes, Lehman and Mulla).
static void fill_pits(struct height_field *ground, const struct height_field *uplift) {
  uint32_t count = (uint32_t)height_field_count(ground), size = 0;
  uint64_t *heap = allocate(count, sizeof *heap);
  bool *reached = allocate(count, sizeof *reached);
  float *heights = ground->heights, least, most;
  height_field_range(uplift, &least, &most);
  for (uint32_t i = 0; i < count; i++) {
    reached[i] = uplift->heights[i] <= fmaxf(least, 0);
    if (reached[i])
      heap_push(heap, &size, heights[i] = 0, i);
  }
  while (size) {
    uint32_t i = heap_pop(heap, &size), x = i % ground->columns, y = i / ground->columns;
    for (int k = 0; k < 8; k++) {
      uint32_t column = x + (uint32_t)steps[k][0], row = y + (uint32_t)steps[k][1];
      uint32_t other = row * ground->columns + column;
      if (column >= ground->columns || row >= ground->rows || reached[other])
        continue;
      reached[other] = true;
      heights[other] = LARGER(heights[other], heights[i] + LEAST_FALL);
      heap_push(heap, &size, heights[other], other);
    }
  }
  free(heap);
  free(reached);
}

void terrain_erode(struct height_field *ground, const struct height_field *uplift, double basin,
                   int rounds, float rate, uint64_t *random) {
  uint32_t count = (uint32_t)height_field_count(ground);
  struct drainage drainage = {allocate(count, sizeof(uint32_t)), allocate(count, sizeof(uint32_t)),
                              allocate(count, 1), allocate(count, sizeof(float)),
                              allocate(count, sizeof(float))};
  float cell = (float)ground->cell[0], share = (float)(ground->cell[0] * ground->cell[1] / basin);
  float *heights = ground->heights;
  uint64_t seed = random_bits(random);
  fill_pits(ground, uplift);
  for (int round = 0; round < rounds; round++) {
    uint64_t chance = seed; // the same in every round, so that rivers keep to their beds
    for (uint32_t y = 0, i = 0; y < ground->rows; y++) {
      for (uint32_t x = 0; x < ground->columns; x++, i++) {
        drainage.receivers[i] = i;
        if (heights[i] > 0)
          find_receiver(&drainage, ground, x, y, random_bits(&chance));
      }
    }
    gather_water(&drainage, count);
    for (uint32_t k = count; k--;) {
      uint32_t i = drainage.order[k], receiver = drainage.receivers[i];
      if (receiver == i)
        continue;
      float slope = uplift->heights[i] * powf(1 + drainage.areas[i] * share, -CONCAVITY);
      heights[i] += rate * (heights[receiver] + slope * cell * drainage.runs[i] - heights[i]);
      heights[i] = LARGER(heights[i], heights[receiver] + LEAST_FALL);
    }
  }
  free(drainage.receivers);
  free(drainage.order);
  free(drainage.donors);
  free(drainage.runs);
  free(drainage.areas);
}
