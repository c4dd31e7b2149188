// The edge of a mask, as a polygon that neither crosses nor touches itself.
#pragma once

#include "sim/geometry/mask.h"
#include "sim/geometry/outline.h"

struct tracing {
  double tolerance, longest_side; // in pixels
  int corner_limit;               // at least 100
};

// Round the mask's largest part, in pixels from its top left corner, and with a positive area. A
// part that is too thin or too ragged for the tracing is thickened until it will do. The mask must
// not be empty. The caller frees the corners.
struct outline mask_outline(const struct mask *mask, struct tracing tracing);
