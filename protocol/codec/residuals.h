// What is left of a section's samples after prediction. Any strip can be done by itself.
#pragma once

#include "protocol/codec/fit.h"

struct prediction {
  struct section_input input;
  struct predictor predictor;
  uint32_t *offers; // with a guide: one for each sample, from find_offers()
};

// Rows of one tile, or items of a list.
struct strip {
  struct tile tile;
  uint32_t first, count;
};

// Arrays that are written here need this many words beyond their end.
enum { RESIDUALS_SLACK = 8 };

// The words of scratch memory that a channel's strips need.
size_t residuals_scratch_size(const struct channel_format *format);

struct residual_loops {
  void (*find_offers)(const struct prediction *prediction);
  // Writes one zigzagged residual for each sample of the strip, and returns the OR of them all.
  uint32_t (*find)(const struct prediction *prediction, struct strip strip, uint32_t *scratch,
                   uint32_t *residuals);
  // Writes byte `plane` of each.
  void (*take_plane)(const uint32_t *residuals, size_t count, int plane, uint8_t *out);
};

extern const struct residual_loops residual_loops_with_avx2;

// The copy that suits this processor.
const struct residual_loops *residual_loops(void);
