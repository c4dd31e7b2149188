// A frame's sections, cut into pieces that all cores predict and compress at once. The cuts depend
// only on the frame, so its bytes are the same on any machine.
#pragma once

#include "protocol/codec/blocks.h"
#include "protocol/codec/residuals.h"

struct piece {
  uint32_t section;
  uint32_t tile;         // its first, as a place in the section's list of tiles
  uint32_t first, count; // rows, which may run on into further tiles; or a list's items
  size_t sample_count;
  size_t place; // of its blocks in `packed`

  int planes;            // all higher ones are zero
  size_t plane_sizes[4]; // compressed
};

// Zero is ready to use.
struct pieces {
  struct prediction *sections[CHANNEL_LIMIT];
  uint32_t section_count;
  struct piece *items;
  size_t count, capacity;
  struct bytes packed;
  size_t sample_count, most_samples, scratch_size;
  struct workspace *workspaces;  // one for each core
  struct compressor *compressor; // the first one's, which is free between runs
};

void pieces_clear(struct pieces *pieces);

void pieces_add(struct pieces *pieces, struct prediction *section);

// Chooses the sections' predictors, and makes the pieces' blocks. Returns the share of the time
// that went on compressing.
double pieces_encode(struct pieces *pieces);

void pieces_free(struct pieces *pieces);
