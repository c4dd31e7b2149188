// What is left of a tile after prediction.
#pragma once

#include "protocol/codec/fit.h"

// Writes one zigzagged residual for each sample of the tile, and returns the OR of them all.
// `scratch` has room for two words a sample.
uint32_t residuals_find(const struct section_input *input, const struct predictor *predictor,
                        struct tile tile, uint32_t *scratch, uint32_t *residuals);

// Writes byte `plane` of each.
void residuals_take_plane(const uint32_t *residuals, size_t count, int plane, uint8_t *out);
