// A value for each point, changed on the CPU and read on the GPU. Only the changed part is sent.
#pragma once

#include "protocol/support/memory.h"
#include "sim/gpu/gpu.h"

#include <string.h>

struct staged {
  float *values;
  GLuint buffer;
  uint32_t begin, end; // of the values that changed
};

static inline struct staged staged_create(struct gpu *gpu, uint32_t count) {
  return (struct staged){allocate(count, sizeof(float)),
                         gpu_buffer(gpu, count * sizeof(float), NULL), UINT32_MAX};
}

static inline bool staged_changed(const struct staged *staged) {
  return staged->begin < staged->end;
}

static inline void staged_set(struct staged *staged, uint32_t point, float value) {
  staged->values[point] = value;
  staged->begin = SMALLER(staged->begin, point);
  staged->end = LARGER(staged->end, point + 1);
}

// Sets the first `count` values, to zeros if `values` is NULL.
static inline void staged_fill(struct staged *staged, const float *values, uint32_t count) {
  if (values)
    memcpy(staged->values, values, count * sizeof(float));
  else
    memset(staged->values, 0, count * sizeof(float));
  staged->begin = 0;
  staged->end = count;
}

static inline void staged_send(struct staged *staged) {
  if (staged_changed(staged))
    gpu_write(staged->buffer, staged->begin * sizeof(float),
              (staged->end - staged->begin) * sizeof(float), staged->values + staged->begin);
  staged->begin = UINT32_MAX;
  staged->end = 0;
}
