#include "sim/geometry/mask.h"

#include "protocol/support/memory.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

struct mask mask_create(int width, int height) {
  assert(width > 0 && height > 0);
  return (struct mask){allocate((size_t)width * (size_t)height, sizeof(bool)), width, height};
}

struct mask mask_copy(const struct mask *mask) {
  return (struct mask){duplicate(mask->in, mask_size(mask), sizeof(bool)), mask->width,
                       mask->height};
}

void mask_free(struct mask *mask) {
  free(mask->in);
  *mask = (struct mask){0};
}

size_t mask_area(const struct mask *mask) {
  size_t area = 0;
  for (size_t i = 0; i < mask_size(mask); i++)
    area += mask->in[i];
  return area;
}

struct mask_box mask_bounds(const struct mask *mask) {
  struct mask_box box = {{mask->width, mask->height}, {0, 0}};
  for (int y = 0; y < mask->height; y++)
    for (int x = 0; x < mask->width; x++)
      if (mask->in[y * mask->width + x])
        box = (struct mask_box){{SMALLER(box.low[0], x), SMALLER(box.low[1], y)},
                                {LARGER(box.high[0], x + 1), y + 1}};
  return box;
}

int mask_box_side(struct mask_box box) {
  return LARGER(box.high[0] - box.low[0], box.high[1] - box.low[1]);
}

struct mask mask_crop(const struct mask *mask, struct mask_box box) {
  struct mask part = mask_create(box.high[0] - box.low[0], box.high[1] - box.low[1]);
  for (int y = 0; y < part.height; y++)
    for (int x = 0; x < part.width; x++)
      part.in[y * part.width + x] = mask_at(mask, box.low[0] + x, box.low[1] + y);
  return part;
}

// A pixel that has one of `value` near it in its column spreads that along its row, as far as the
// disc is wide at that height.
static void spread(struct mask *mask, bool value, double radius) {
  int width = mask->width, size = (int)mask_size(mask), beyond = (int)radius + 1;
  int *rows_away = allocate((size_t)size, sizeof(int));
  int *spans = allocate((size_t)beyond + 1, sizeof(int));
  for (int away = 0; away <= beyond; away++)
    spans[away] = away < beyond ? (int)sqrt(radius * radius - away * away) + 1 : 0;
  for (int i = 0; i < size; i++)
    rows_away[i] = mask->in[i] == value ? 0
                   : i < width          ? beyond
                                        : SMALLER(rows_away[i - width] + 1, beyond);
  for (int i = size - width; i--;)
    rows_away[i] = SMALLER(rows_away[i], rows_away[i + width] + 1);
  for (int row = 0; row < size; row += width) {
    for (int x = 0, rightwards = 0, leftwards = 0; x < width; x++) {
      int ahead = row + x, behind = row + width - 1 - x;
      rightwards = LARGER(rightwards - 1, spans[rows_away[ahead]]);
      leftwards = LARGER(leftwards - 1, spans[rows_away[behind]]);
      if (rightwards)
        mask->in[ahead] = value;
      if (leftwards)
        mask->in[behind] = value;
    }
  }
  free(rows_away);
  free(spans);
}

void mask_grow(struct mask *mask, double radius) {
  spread(mask, true, radius);
}

void mask_shrink(struct mask *mask, double radius) {
  spread(mask, false, radius);
}

// Numbers all that is like `start` and joined to it. What is out does not pass between two pixels
// that touch at a corner. `stack` has space for every pixel.
static size_t flood(const struct mask *mask, int start, int number, int *numbers, int *stack) {
  static const int steps[][2] = {{1, 0}, {-1, 0}, {0, 1},  {0, -1},
                                 {1, 1}, {-1, 1}, {1, -1}, {-1, -1}};
  bool value = mask->in[start];
  size_t area = 0;
  numbers[stack[0] = start] = number;
  for (int count = 1; count; area++) {
    int column = stack[--count] % mask->width, row = stack[count] / mask->width;
    for (int k = 0; k < (value ? 8 : 4); k++) {
      int x = column + steps[k][0], y = row + steps[k][1], at = y * mask->width + x;
      if (x >= 0 && y >= 0 && x < mask->width && y < mask->height && !numbers[at] &&
          mask->in[at] == value)
        numbers[stack[count++] = at] = number;
    }
  }
  return area;
}

void mask_fill_holes(struct mask *mask) {
  int *outside = allocate(mask_size(mask), sizeof(int));
  int *stack = allocate(mask_size(mask), sizeof(int));
  for (int y = 0; y < mask->height; y++) {
    int step = y == 0 || y == mask->height - 1 ? 1 : LARGER(mask->width - 1, 1);
    for (int at = y * mask->width; at < (y + 1) * mask->width; at += step)
      if (!mask->in[at] && !outside[at])
        flood(mask, at, 1, outside, stack);
  }
  for (size_t i = 0; i < mask_size(mask); i++)
    mask->in[i] = !outside[i];
  free(outside);
  free(stack);
}

struct mask_parts mask_find_parts(const struct mask *mask) {
  struct mask_parts parts = {allocate(mask_size(mask), sizeof(int)), allocate(1, sizeof(size_t))};
  int *stack = allocate(mask_size(mask), sizeof(int));
  size_t capacity = 1;
  for (int at = 0; at < (int)mask_size(mask); at++) {
    if (!mask->in[at] || parts.numbers[at])
      continue;
    parts.areas = reserve(parts.areas, &capacity, (size_t)++parts.count + 1, sizeof(size_t));
    parts.areas[parts.count] = flood(mask, at, parts.count, parts.numbers, stack);
  }
  free(stack);
  return parts;
}

void mask_parts_free(struct mask_parts *parts) {
  free(parts->numbers);
  free(parts->areas);
}

void mask_keep_largest(struct mask *mask) {
  struct mask_parts parts = mask_find_parts(mask);
  int largest = 1;
  for (int number = 2; number <= parts.count; number++)
    largest = parts.areas[number] > parts.areas[largest] ? number : largest;
  for (size_t i = 0; i < mask_size(mask); i++)
    mask->in[i] = parts.numbers[i] == largest;
  mask_parts_free(&parts);
}
