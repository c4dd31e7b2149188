// What the pages' decoder calls. web_client/stream/programs.mjs builds it as WebAssembly.
#include "protocol/codec/restore.h"

#define LANE_COUNT 4
#include "protocol/codec/lanes.h"

struct weights {
  struct blend blend;
  struct stencil stencil;
};

EXPORTED("scratchSize") size_t page_scratch_size(uint32_t width, uint32_t components) {
  return restore_scratch_size(width, components) * sizeof(uint32_t);
}

EXPORTED("restoreTile")
void page_restore_tile(void *now, void *last, bool bytes, uint32_t width, uint32_t height,
                       uint32_t components, size_t pitch, const uint8_t *residuals,
                       size_t plane_size, int planes, int history, const struct weights *weights,
                       bool previous, bool by_stencil, const uint32_t *guide, uint32_t guide_width,
                       uint32_t *scratch) {
  restore_tile(&(struct restoration){now, last, bytes, width, height, components, pitch, residuals,
                                     plane_size, planes, history, weights->blend, previous,
                                     by_stencil ? &weights->stencil : NULL, guide, guide_width},
               scratch);
}

EXPORTED("scaleSamples")
void page_scale_samples(const int32_t *restrict samples, size_t count, float step,
                        float *restrict reals) {
  for (size_t i = 0; i < count; i++)
    reals[i] = (float)samples[i] * step;
}

EXPORTED("copyRows")
void page_copy_rows(const uint8_t *from, size_t pitch, size_t size, size_t rows, uint8_t *to) {
  for (; rows--; from += pitch, to += size) {
    size_t i = 0;
    for (; i + sizeof(lanes) <= size; i += sizeof(lanes))
      __builtin_memcpy(to + i, from + i, sizeof(lanes));
    for (; i < size; i++)
      to[i] = from[i];
  }
}
