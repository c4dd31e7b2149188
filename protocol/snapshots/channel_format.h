// What a channel holds. It is fixed for the life of a scene.
#pragma once

#include "protocol/snapshots/asset.h"

enum sample_type {
  SAMPLE_REAL,    // travels as a 32-bit count of `step`s
  SAMPLE_INTEGER, // 32 bits, exact
  SAMPLE_BYTE,    // 0 to 255, standing for 0 to 1
};

enum { CHANNEL_LIMIT = 128, CHANNEL_SAMPLE_LIMIT = 1 << 27, COMPONENT_LIMIT = 16 };
enum { PICTURE_SIDE_LIMIT = 16384, PICTURE_TEXEL_LIMIT = 1 << 25 };

struct channel_format {
  char name[128];
  enum sample_type type;
  uint32_t rows;       // 0 for a list
  uint32_t columns;    // for a list, the most items that it may ever hold
  uint32_t components; // samples an item
  uint32_t tile;       // side of the squares of a grid that travel only when changed; 0 for one
  double step;
  bool discrete; // items do not match from frame to frame, so frames must not be blended

  // Tells the predictor which earlier items of a list lie near each item: see snapshots/guide.h.
  const uint32_t *guide;
  uint32_t guide_width;

  // How it is written to .npy files.
  bool internal;             // not at all
  bool flat;                 // a grid as a list
  const uint32_t *selection; // only these items, as a list
  uint32_t selection_count;

  bool coarsens;   // reals that may travel in larger steps on a poor link
  bool superseded; // left out for clients that send a view, since they draw from other channels

  // A picture is a grid of reals from 0 to 1: red, green, blue and perhaps alpha. It also travels
  // as video. In a manifest `rows` and `columns` are those of its exact copy, which may be smaller.
  bool picture;
  bool wraps;       // its left and right ends are joined
  bool transparent; // video carries its alpha; otherwise that reads as 1
  uint32_t whole_rows, whole_columns;
};

static inline size_t sample_size(const struct channel_format *format) {
  return format->type == SAMPLE_BYTE ? 1 : 4;
}

static inline uint32_t channel_capacity(const struct channel_format *format) {
  return (format->rows ? format->rows : 1) * format->columns;
}

// A rectangle of items. A list is one row, and one tile.
struct tile {
  uint32_t x, y, width, height;
};

uint32_t channel_tile_count(const struct channel_format *format);
struct tile channel_tile(const struct channel_format *format, uint32_t item_count, uint32_t index);

cJSON *channel_format_to_json(const struct channel_format *format, struct assets *assets);

// The format then owns its guide and selection. Release them even after a failure.
bool channel_format_from_json(struct channel_format *format, const cJSON *json,
                              const struct assets *assets, struct error *error);
void channel_format_release(struct channel_format *format);
