#include "sim/import/ink_shape.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SPECK_AREA = 10 };
// Of the drawing's length. Gaps of twice this are always closed.
#define SMALL_GAP 0.006

static bool is_at_edge(const struct mask *mask, int x, int y) {
  return !mask_at(mask, x - 1, y) || !mask_at(mask, x + 1, y) || !mask_at(mask, x, y - 1) ||
         !mask_at(mask, x, y + 1);
}

void ink_drop_strays(struct mask *ink, const struct mask *sheet) {
  struct mask_parts parts = mask_find_parts(ink);
  bool *at_edge = allocate((size_t)parts.count + 1, sizeof *at_edge);
  for (int y = 0; y < ink->height; y++)
    for (int x = 0; x < ink->width; x++)
      at_edge[parts.numbers[y * ink->width + x]] |= is_at_edge(sheet, x, y);
  struct mask inner = mask_copy(ink);
  for (size_t i = 0; i < mask_size(ink); i++) {
    ink->in[i] &= parts.areas[parts.numbers[i]] >= SPECK_AREA;
    inner.in[i] = ink->in[i] && !at_edge[parts.numbers[i]];
  }
  struct mask filled[2] = {mask_copy(ink), mask_copy(&inner)};
  mask_fill_holes(&filled[0]);
  mask_fill_holes(&filled[1]);
  if (4 * mask_area(&filled[1]) > mask_area(&filled[0]))
    for (size_t i = 0; i < mask_size(ink); i++)
      ink->in[i] = inner.in[i];
  mask_free(&filled[0]);
  mask_free(&filled[1]);
  mask_free(&inner);
  free(at_edge);
  mask_parts_free(&parts);
}

// The largest shape that the ink encloses, when gaps of twice `radius` count as closed.
static struct mask enclose(const struct mask *ink, double radius) {
  struct mask shape = mask_copy(ink);
  mask_grow(&shape, radius);
  mask_fill_holes(&shape);
  mask_shrink(&shape, radius);
  mask_keep_largest(&shape);
  return shape;
}

// As a shape that was drawn is, and one that only joins up stray marks is not.
static bool is_mostly_edged_with(const struct mask *shape, const struct mask *ink) {
  size_t edge = 0, inked = 0;
  for (int y = 0; y < shape->height; y++)
    for (int x = 0; x < shape->width; x++)
      if (mask_at(shape, x, y) && is_at_edge(shape, x, y))
        edge++, inked += mask_at(ink, x, y);
  return 3 * inked > 2 * edge;
}

// Closing a wide gap also fills the nooks between fins, which are small beside the inside.
static void empty_nooks(struct mask *shape, const struct mask *ink) {
  struct mask added = mask_copy(shape);
  size_t area = mask_area(shape);
  for (size_t i = 0; i < mask_size(shape); i++)
    added.in[i] &= !ink->in[i];
  struct mask_parts parts = mask_find_parts(&added);
  for (size_t i = 0; i < mask_size(shape); i++)
    shape->in[i] &= !added.in[i] || 12 * parts.areas[parts.numbers[i]] > area;
  mask_fill_holes(shape);
  mask_keep_largest(shape);
  mask_parts_free(&parts);
  mask_free(&added);
}

// A wider gap is closed only if that more than doubles the shape, as it does for an open outline
// and not for the space between two fins.
struct mask ink_enclose(const struct mask *ink, int side) {
  double radius = fmax(SMALL_GAP * side, 1);
  struct mask shape = enclose(ink, radius), near_ink = mask_copy(ink);
  mask_grow(&near_ink, 1.5);
  mask_fill_holes(&near_ink);
  size_t area = mask_area(&shape);
  while ((radius *= 1.7) < INK_WIDEST_GAP * side) {
    struct mask wider = enclose(ink, radius);
    size_t wider_area = mask_area(&wider);
    if (wider_area > 2 * area) {
      empty_nooks(&wider, &near_ink);
      if (mask_area(&wider) > 2 * area && is_mostly_edged_with(&wider, &near_ink))
        memcpy(shape.in, wider.in, mask_size(&shape) * sizeof *shape.in);
    }
    area = wider_area;
    mask_free(&wider);
  }
  mask_free(&near_ink);
  return shape;
}
