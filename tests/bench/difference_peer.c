#include "tests/bench/difference_peer.h"

#include "tests/bench/timing.h"

#include <zstd.h>

static size_t split_into_planes(const int32_t *now, const int32_t *last, size_t count,
                                uint32_t *folded, uint8_t *planes) {
  uint32_t all = 0;
  for (size_t i = 0; i < count; i++) {
    uint32_t change = (uint32_t)now[i] - (uint32_t)last[i];
    all |= folded[i] = change << 1 ^ -(change >> 31);
  }
  size_t size = 0;
  for (int shift = 0; shift < 32 && all >> shift; shift += 8)
    for (size_t i = 0; i < count; i++)
      planes[size++] = (uint8_t)(folded[i] >> shift);
  return size;
}

struct difference_result pack_difference(const int32_t *now, const int32_t *last, size_t count) {
  static ZSTD_CCtx *zstd; // kept, as the codec keeps its own
  zstd = zstd ? zstd : ZSTD_createCCtx();
  size_t capacity = ZSTD_compressBound(4 * count);
  // Touched, so that page faults are not timed.
  uint8_t *scratch = memset(allocate(3, capacity + 4), 1, 3 * capacity);
  uint8_t *planes = scratch + 4 * count, *packed = planes + 4 * count;
  struct difference_result result = {SIZE_MAX, INFINITY};
  for (int level = 1; level <= 3; level++) {
    struct timing timing = {0};
    TIME(&timing, 1) {
      size_t size = split_into_planes(now, last, count, (uint32_t *)scratch, planes);
      size = ZSTD_compressCCtx(zstd, packed, capacity, planes, size, level);
      result.bytes = SMALLER(result.bytes, size);
    }
    result.seconds = fmin(result.seconds, timing_total(&timing));
  }
  free(scratch);
  return result;
}
