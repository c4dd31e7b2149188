// A sketch as pixels: its shape, and its colours.
#pragma once

#include "sim/geometry/mask.h"
#include "sim/import/image.h"
#include "sim/sketches/sketch.h"

// The part of the sketch that a picture covers.
struct sketch_frame {
  double corner[2], scale; // pixels to the sketch's unit
  int width, height;
};

// Round the outline, with a margin.
struct sketch_frame sketch_frame(const struct sketch *sketch);

// The outline, drawn with a fine pen and closed, and all that it encloses. That mends one that is
// open or crosses itself.
struct mask sketch_shape(const struct sketch *sketch, struct sketch_frame frame);

// RGBA. The colours run on past the shape's edge, and alpha is the shape.
struct pixels sketch_colors(const struct sketch *sketch, struct sketch_frame frame,
                            const struct mask *shape);
