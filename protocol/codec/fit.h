// Chooses a section's predictor by least squares over a few hundred of its samples.
#pragma once

#include "protocol/codec/frame.h"

// What a section is made from. `last` and `before` are NULL where the history is shorter.
struct section_input {
  const struct channel_format *format;
  uint32_t item_count;
  const void *now, *last, *before;
  const uint32_t *tiles; // those that travel
  uint32_t tile_count;
};

struct predictor predictor_fit(const struct section_input *input);
