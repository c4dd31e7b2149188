// Which place on its objects each texel of a picture stands for.
#pragma once

#include "sim/picture/layout.h"

// In the object's own space.
struct picture_texel {
  vec3 point;
  float object; // 1 + its index in the layout, or 0 for a texel that lies on nothing
  vec3 normal;
  float depth;
};

// Row after row from the lowest. Those just beyond an edge repeat it, so that filters find no seam.
// The caller frees them.
struct picture_texel *picture_texels(const struct picture_layout *layout, int columns, int rows);
