#include "sim/geometry/mask_outline.h"

#include "protocol/support/memory.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SMOOTHING_PASSES = 4 };

struct ring {
  double (*points)[2];
  size_t count, capacity;
};

static void add_point(struct ring *ring, double x, double y) {
  ring->points = reserve(ring->points, &ring->capacity, ring->count + 1, sizeof *ring->points);
  ring->points[ring->count][0] = x;
  ring->points[ring->count++][1] = y;
}

// Walks along the sides of pixels with the mask on its right, and takes the middle of each.
static struct ring follow_edge(const struct mask *mask) {
  const bool *first = memchr(mask->in, true, mask_size(mask));
  assert(first);
  int start = (int)(first - mask->in), x = start % mask->width, y = start / mask->width;
  int dx = 1, dy = 0;
  struct ring ring = {0};
  do {
    add_point(&ring, x + 0.5 * (1 + dy), y + 0.5 * (1 - dx));
    int was = dx;
    if (mask_at(mask, x + dx + dy, y + dy - dx)) {
      x += dx + dy, y += dy - dx;
      dx = dy, dy = -was;
    } else if (mask_at(mask, x + dx, y + dy)) {
      x += dx, y += dy;
    } else {
      dx = -dy, dy = was;
    }
  } while (y * mask->width + x != start || dx != 1);
  return ring;
}

static void smooth_steps(struct ring *ring) {
  for (int pass = 0; pass < 2 * SMOOTHING_PASSES; pass++) {
    int axis = pass % 2;
    double first = ring->points[0][axis], before = ring->points[ring->count - 1][axis];
    for (size_t i = 0; i < ring->count; i++) {
      double own = ring->points[i][axis];
      double after = i + 1 < ring->count ? ring->points[i + 1][axis] : first;
      ring->points[i][axis] = (before + 2 * own + after) / 4;
      before = own;
    }
  }
}

static bool can_be_one_side(const struct ring *ring, size_t from, size_t to,
                            struct tracing tracing) {
  const double *a = ring->points[from], *b = ring->points[to % ring->count];
  const double ends[2][2] = {{a[0], a[1]}, {b[0], b[1]}};
  struct outline side = {ends, 2};
  double length = outline_side_length(side, 0), share;
  bool can = length > 0 && length <= tracing.longest_side;
  for (size_t i = from + 1; can && i < to; i++)
    can = outline_side_distance(side, 0, ring->points[i], &share) <= tracing.tolerance;
  return can;
}

// Gives up once it is past the limit.
static struct ring pick_corners(const struct ring *ring, struct tracing tracing) {
  struct ring corners = {0};
  for (size_t from = 0, to; from < ring->count && (int)corners.count <= tracing.corner_limit;
       from = to) {
    add_point(&corners, ring->points[from][0], ring->points[from][1]);
    for (to = from + 1; to < ring->count && can_be_one_side(ring, from, to + 1, tracing);)
      to++;
  }
  return corners;
}

// It ends at the latest when the mask is full, since the sides then lengthen too.
struct outline mask_outline(const struct mask *mask, struct tracing tracing) {
  assert(tracing.corner_limit >= 100 && tracing.tolerance > 0);
  struct mask part = mask_copy(mask);
  mask_keep_largest(&part);
  for (int round = 0;; round++) {
    assert(round < 100);
    struct ring ring = follow_edge(&part);
    smooth_steps(&ring);
    struct ring corners = pick_corners(&ring, tracing);
    free(ring.points);
    struct outline outline = {(const double(*)[2])corners.points, (int)corners.count};
    if (outline.count <= tracing.corner_limit && outline_check(outline, &(struct error){0}) &&
        outline_area(outline) > 0) {
      mask_free(&part);
      return outline;
    }
    free(corners.points);
    if (mask_area(&part) == mask_size(&part))
      tracing.longest_side *= 1.5;
    mask_grow(&part, fmin(pow(1.3, round), mask->width + mask->height));
    mask_fill_holes(&part);
  }
}
