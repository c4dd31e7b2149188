// Finds the photograph that does not belong in a scan, from small copies of them all.
#pragma once

#include "server/cli/photographs.h"

enum { THUMBNAIL_SIDE = 160, THUMBNAIL_SIZE = THUMBNAIL_SIDE * THUMBNAIL_SIDE };

struct thumbnail {
  uint8_t points[THUMBNAIL_SIZE]; // single pixels, which keep the finest stripes
  float means[THUMBNAIL_SIZE];
};

struct scan_plan {
  uint32_t size[2]; // the projector's
  int bits[2];
};

static inline size_t scan_pattern_count(const struct scan_plan *plan) {
  return 2 * (size_t)(plan->bits[0] + plan->bits[1]);
}

void thumbnail_make(const struct pixels *pixels, struct thumbnail *thumbnail);

// `thumbnails` are those of the first `count` photographs.
bool scan_check(const struct scan_plan *plan, const struct photographs *all,
                const struct thumbnail *thumbnails, size_t count, struct error *error);
