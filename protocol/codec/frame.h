// The layout of a binary frame. docs/protocol.md specifies it.
#pragma once

#include "protocol/snapshots/snapshot.h"

enum { FRAME_HEADER_SIZE = 64, SECTION_HEADER_SIZE = 36, STENCIL_TAPS = 6, BLEND_TERMS = 4 };

enum frame_kind {
  FRAME_KEY = 1, // needs nothing
  FRAME_DELTA,   // needs the client's last frame to be `base`
  FRAME_REFRESH, // needs it to be `base` or later: whole tiles, for those changed since
  FRAME_VIDEO,   // laid out differently: see video_frame.h
};

struct frame_header {
  enum frame_kind kind;
  uint32_t epoch;
  uint64_t sequence, base;
  struct moment moment;
  uint32_t section_count;
};

// Which earlier samples of the same frame a sample is predicted from.
enum neighbours { NEIGHBOURS_NONE, NEIGHBOURS_PREVIOUS, NEIGHBOURS_GUIDE, NEIGHBOURS_STENCIL };

// The blend's terms, in 256ths. "Change" is from the last frame to this one, and "trend" is from
// the frame before to the last.
enum { OWN_TREND, NEAR_CHANGE, NEAR_TREND, NEAR_EXCESS };

struct predictor {
  enum neighbours neighbours;
  int history; // how many earlier frames it uses: 0, 1 or 2
  int16_t blend[BLEND_TERMS];
  int16_t stencil[STENCIL_TAPS];
};

// As (right, down) from the sample.
static const int stencil_offsets[STENCIL_TAPS][2] = {{-1, 0}, {0, -1}, {-1, -1},
                                                     {1, -1}, {-2, 0}, {0, -2}};

struct section_header {
  uint32_t channel, item_count, packed_size;
  int planes; // bytes in each residual: 0 to 4
  struct predictor predictor;
};

void frame_header_write(const struct frame_header *header, uint8_t out[FRAME_HEADER_SIZE]);
bool frame_header_read(struct reader *reader, struct frame_header *header, struct error *error);

void section_header_write(const struct section_header *header, uint8_t out[SECTION_HEADER_SIZE]);
void section_header_read(struct reader *reader, struct section_header *header);
