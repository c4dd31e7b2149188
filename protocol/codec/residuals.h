// What is left of a tile after prediction.
#pragma once

#include "protocol/codec/fit.h"

struct residual_totals {
  uint32_t bits; // the OR of them all
  uint32_t nonzero;
};

// Writes one zigzagged residual for each sample of the tile. `scratch` has space for two words a
// sample.
struct residual_totals residuals_find(const struct section_input *input,
                                      const struct predictor *predictor, struct tile tile,
                                      uint32_t *scratch, uint32_t *residuals);

// Writes byte `plane` of each.
void residuals_take_plane(const uint32_t *residuals, size_t count, int plane, uint8_t *out);
