#include "sim/geometry/height_field.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>

enum { FILL_SWEEPS = 40 };

struct height_field height_field_create(uint32_t columns, uint32_t rows) {
  return (struct height_field){
      columns, rows, {1, 1}, allocate((size_t)columns * rows, sizeof(float))};
}

void height_field_free(struct height_field *field) {
  free(field->heights);
  *field = (struct height_field){0};
}

void height_field_range(const struct height_field *field, float *low, float *high) {
  float least = INFINITY, most = -INFINITY;
  for (size_t i = 0, count = height_field_count(field); i < count; i++) {
    least = SMALLER(field->heights[i], least);
    most = LARGER(field->heights[i], most);
  }
  *low = least;
  *high = most;
}

float height_field_sample(const struct height_field *field, double east, double south) {
  double x = CLAMPED(east, 0, 1) * (field->columns - 1);
  double y = CLAMPED(south, 0, 1) * (field->rows - 1);
  uint32_t column = SMALLER((uint32_t)x, field->columns - 2);
  uint32_t row = SMALLER((uint32_t)y, field->rows - 2);
  const float *upper = field->heights + (size_t)row * field->columns + column;
  const float *lower = upper + field->columns;
  x -= column;
  y -= row;
  return (float)((1 - y) * ((1 - x) * upper[0] + x * upper[1]) +
                 y * ((1 - x) * lower[0] + x * lower[1]));
}

struct height_field height_field_resample(const struct height_field *field, uint32_t columns,
                                          uint32_t rows) {
  struct height_field result = height_field_create(columns, rows);
  result.cell[0] = height_field_span(field, 0) / (columns - 1);
  result.cell[1] = height_field_span(field, 1) / (rows - 1);
  for (uint32_t y = 0; y < rows; y++)
    for (uint32_t x = 0; x < columns; x++)
      result.heights[(size_t)y * columns + x] =
          height_field_sample(field, x / (columns - 1.0), y / (rows - 1.0));
  return result;
}

// Each point is the mean of the known ones among four.
static struct height_field halve(const struct height_field *field) {
  struct height_field half =
      height_field_create(LARGER((field->columns + 1) / 2, 2), LARGER((field->rows + 1) / 2, 2));
  for (size_t i = 0; i < height_field_count(&half); i++) {
    float sum = 0, known = 0;
    for (size_t k = 0; k < 4; k++) {
      size_t x = SMALLER(i % half.columns * 2 + k % 2, field->columns - 1);
      size_t y = SMALLER(i / half.columns * 2 + k / 2, field->rows - 1);
      float height = field->heights[y * field->columns + x];
      sum += isnan(height) ? 0 : height;
      known += !isnan(height);
    }
    half.heights[i] = known > 0 ? sum / known : NAN;
  }
  return half;
}

static void guess_from_coarser(struct height_field *field, const uint32_t *holes, size_t count) {
  uint32_t columns = field->columns;
  if (height_field_count(field) == 4) {
    float low, high; // comparisons pass over NaN
    height_field_range(field, &low, &high);
    for (size_t i = 0; i < count; i++)
      field->heights[holes[i]] = (low + high) / 2;
    return;
  }
  struct height_field half = halve(field);
  height_field_fill(&half);
  for (size_t i = 0; i < count; i++) {
    uint32_t x = holes[i] % columns, y = holes[i] / columns;
    field->heights[holes[i]] = height_field_sample(&half, (x - 0.5) / (2 * (half.columns - 1)),
                                                   (y - 0.5) / (2 * (half.rows - 1)));
  }
  height_field_free(&half);
}

// Laplace's equation, from coarse to fine, so that a wide hole takes no more sweeps than a small
// one.
void height_field_fill(struct height_field *field) {
  uint32_t *holes = NULL, columns = field->columns, total = (uint32_t)height_field_count(field);
  size_t count = 0, capacity = 0;
  float *heights = field->heights;
  for (uint32_t i = 0; i < total; i++) {
    if (isnan(heights[i])) {
      holes = reserve(holes, &capacity, count + 1, sizeof *holes);
      holes[count++] = i;
    }
  }
  if (count)
    guess_from_coarser(field, holes, count);
  for (int sweep = 0; sweep < FILL_SWEEPS; sweep++) {
    for (size_t k = 0; k < count; k++) {
      uint32_t i = holes[k], x = i % columns;
      heights[i] = (heights[i < columns ? i + columns : i - columns] +
                    heights[i + columns < total ? i + columns : i - columns] +
                    heights[x + 1 < columns ? i + 1 : i - 1] + heights[x ? i - 1 : i + 1]) /
                   4;
    }
  }
  free(holes);
}
