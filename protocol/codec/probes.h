// A few hundred of a section's samples, with their neighbours, to fit its predictor to.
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

enum { PROBE_LIMIT = 256, PROBE_LANES = 8 };

// One value for each probe. A neighbour's `last` is relative to that of the sample itself.
struct pasts {
  float change[PROBE_LIMIT], trend[PROBE_LIMIT], last[PROBE_LIMIT];
};

struct probes {
  int count; // a multiple of PROBE_LANES, filled up with zeros
  int taps;  // how many of `near` are set; a guide's neighbours count as one
  struct pasts own, near[STENCIL_TAPS];
};

// Takes none where nothing moves, since any predictor is right there.
void probes_take(struct probes *probes, const struct section_input *input);
