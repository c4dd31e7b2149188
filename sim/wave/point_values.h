// A value for each point, changed on the CPU and read on the GPU. Only the changed part is sent.
#pragma once

#include "protocol/support/memory.h"
#include "sim/gpu/gpu.h"

#include <string.h>

struct point_values {
  float *values;
  GLuint buffer;
  uint32_t begin, end; // of the values that changed
};

static inline struct point_values point_values_create(struct gpu *gpu, uint32_t count) {
  return (struct point_values){allocate(count, sizeof(float)),
                               gpu_buffer(gpu, count * sizeof(float), NULL), UINT32_MAX};
}

static inline bool point_values_changed(const struct point_values *list) {
  return list->begin < list->end;
}

static inline void point_values_set(struct point_values *list, uint32_t point, float value) {
  list->values[point] = value;
  list->begin = SMALLER(list->begin, point);
  list->end = LARGER(list->end, point + 1);
}

// Sets the first `count` values, to zeros if `values` is NULL.
static inline void point_values_fill(struct point_values *list, const float *values,
                                     uint32_t count) {
  if (values)
    memcpy(list->values, values, count * sizeof(float));
  else
    memset(list->values, 0, count * sizeof(float));
  list->begin = 0;
  list->end = count;
}

static inline void point_values_send(struct point_values *list) {
  if (point_values_changed(list))
    gpu_write(list->buffer, list->begin * sizeof(float), (list->end - list->begin) * sizeof(float),
              list->values + list->begin);
  list->begin = UINT32_MAX;
  list->end = 0;
}
