// Copies a channel again and again, at the cost of only the tiles that changed: it brings up to
// date an earlier copy that nobody holds any more.
#pragma once

#include "protocol/snapshots/snapshot.h"

enum { KEPT_COPY_LIMIT = 12 };

// For one channel, on one thread. Zero is ready to use.
struct samples_copier {
  struct samples *kept[KEPT_COPY_LIMIT];
};

// `revisions`, which may be NULL, has a number for each tile that rises whenever the tile changes.
struct samples *samples_copy(struct samples_copier *copier, const struct channel_format *format,
                             uint32_t count, const void *data, const uint64_t *revisions);

void samples_copier_free(struct samples_copier *copier);
