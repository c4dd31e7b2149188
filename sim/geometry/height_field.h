// Heights at the points of a regular grid. Row 0 is north and column 0 is west.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Zero is empty. All lengths are in metres.
struct height_field {
  uint32_t columns, rows; // at least 2 of each
  double cell[2];         // between columns, and between rows
  float *heights;
};

static inline size_t height_field_count(const struct height_field *field) {
  return (size_t)field->columns * field->rows;
}

// From the first point to the last: west to east for axis 0, north to south for axis 1.
static inline double height_field_span(const struct height_field *field, int axis) {
  return field->cell[axis] * ((axis ? field->rows : field->columns) - 1);
}

// Level, with cells of a metre.
struct height_field height_field_create(uint32_t columns, uint32_t rows);
void height_field_free(struct height_field *field);

void height_field_range(const struct height_field *field, float *low, float *high);

// Bilinear. `east` and `south` run from 0 to 1 across the field.
float height_field_sample(const struct height_field *field, double east, double south);

// The same ground with another number of points.
struct height_field height_field_resample(const struct height_field *field, uint32_t columns,
                                          uint32_t rows);

// Spans each hole, marked by NaN, with a smooth sheet. One height at least must be known.
void height_field_fill(struct height_field *field);
