// A section's weights, by their names.
#pragma once

#include "protocol/codec/frame.h"
#include "protocol/codec/predict.h"

static inline struct blend blend_of(const struct predictor *predictor) {
  const int16_t *terms = predictor->blend;
  return (struct blend){terms[OWN_TREND], terms[NEAR_CHANGE], terms[NEAR_TREND],
                        terms[NEAR_EXCESS]};
}

static inline struct stencil stencil_of(const struct predictor *predictor) {
  const int16_t *taps = predictor->stencil;
  return (struct stencil){taps[0], taps[1], taps[2], taps[3], taps[4], taps[5]};
}
