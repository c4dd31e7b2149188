#define LANE_COUNT 4
#include "protocol/codec/residual_loops.h"

const struct residual_loops *residual_loops(void) {
  static const struct residual_loops plain = {find_all_offers, find, take_plane};
  return vectors_have_avx2() ? &residual_loops_with_avx2 : &plain;
}

// It is enough for either copy.
size_t residuals_scratch_size(const struct channel_format *format) {
  size_t pitch = ring_pitch(channel_tile(format, 0, 0).width, format->components);
  return format->rows ? RING_ROWS * (pitch + (size_t)3 * RESIDUALS_SLACK) : 0;
}
