// A source's sheets, copied into one picture.
#pragma once

#include "sim/picture/layout.h"
#include "sim/picture/source.h"

// The context owns all that it holds.
struct sheet_view {
  const struct picture_sheets *sheets;
  struct picture_image image;
  GLuint places;
  struct kernel *copy;
  bool by_place;
};

// Where `layout`, which may be NULL, lies on the sheets, each of its texels gets what is at its own
// place. If it lies elsewhere, the view is the first sheet as it is.
struct sheet_view sheet_view_create(struct gpu *gpu, const struct picture_sheets *sheets,
                                    const struct picture_layout *layout, int columns, int rows);

struct picture_image sheet_view_take(struct sheet_view *view);
