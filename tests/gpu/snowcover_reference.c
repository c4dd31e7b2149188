#include "tests/gpu/snowcover_reference.h"

#include "protocol/support/memory.h"
#include "sim/geometry/precise.h"

#include <stdlib.h>

enum { SIDE_SAMPLES = 128 };

static double at(const struct height_field *field, int x, int y) {
  return field->heights[CLAMPED(y, 0, (int)field->rows - 1) * (int)field->columns +
                        CLAMPED(x, 0, (int)field->columns - 1)];
}

static struct height_field blank_like(const struct height_field *field) {
  struct height_field blank = *field;
  blank.heights = allocate(height_field_count(field), sizeof(float));
  return blank;
}

struct height_field reference_smoothed(const struct height_field *field, int reach) {
  struct height_field result = blank_like(field);
  for (int y = 0, i = 0; y < (int)field->rows; y++) {
    for (int x = 0; x < (int)field->columns; x++, i++) {
      double sum = 0, count = 0;
      for (int dy = -reach; dy <= reach; dy++) {
        for (int dx = abs(dy) - reach; dx <= reach - abs(dy); dx++) {
          sum += dx || dy ? at(field, x + dx, y + dy) : 0;
          count += dx || dy;
        }
      }
      result.heights[i] = (float)((sum / count + at(field, x, y)) / 2);
    }
  }
  return result;
}

struct height_field reference_depth_cover(const struct height_field *field, int reach) {
  struct height_field result = reference_smoothed(field, reach);
  for (size_t i = 0; i < height_field_count(field); i++)
    result.heights[i] -= field->heights[i];
  float low, high;
  height_field_range(&result, &low, &high);
  for (size_t i = 0; i < height_field_count(field); i++)
    result.heights[i] = (result.heights[i] - low) / (high - low);
  return result;
}

static bool holds(const struct height_field *field, int x, int y) {
  return x >= 0 && y >= 0 && x < (int)field->columns && y < (int)field->rows;
}

static double radius_at(const struct height_field *field, int x, int y) {
  int across = holds(field, x - 1, y) + holds(field, x + 1, y);
  int down = holds(field, x, y - 1) + holds(field, x, y + 1);
  struct precise normal = {(at(field, x - 1, y) - at(field, x + 1, y)) / (across * field->cell[0]),
                           (at(field, x, y - 1) - at(field, x, y + 1)) / (down * field->cell[1]),
                           1};
  double radius = 1e30;
  for (int triangle = 0; triangle < 12; triangle++) {
    int dx = triangle & 1 ? 1 : -1, dy = triangle & 2 ? 1 : -1;
    const int corners[4][2] = {{dx, 0}, {dx, dy}, {0, dy}, {dx, 0}};
    const int *a = corners[triangle / 4], *b = corners[triangle / 4 + 1];
    for (int k = 0; holds(field, x + dx, y + dy) && k <= SIDE_SAMPLES; k++) {
      double t = (double)k / SIDE_SAMPLES;
      struct precise p = {((1 - t) * a[0] + t * b[0]) * field->cell[0],
                          ((1 - t) * a[1] + t * b[1]) * field->cell[1],
                          (1 - t) * at(field, x + a[0], y + a[1]) +
                              t * at(field, x + b[0], y + b[1]) - at(field, x, y)};
      double above = precise_dot(p, normal) / precise_length(normal);
      radius = above > 0 ? fmin(radius, precise_dot(p, p) / (2 * above)) : radius;
    }
  }
  return radius;
}

struct height_field reference_accessibility(const struct height_field *field) {
  struct height_field result = blank_like(field);
  for (int y = 0, i = 0; y < (int)field->rows; y++)
    for (int x = 0; x < (int)field->columns; x++, i++)
      result.heights[i] = (float)radius_at(field, x, y);
  return result;
}
