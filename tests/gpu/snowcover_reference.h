// Snow cover in plain C and doubles, by the shortest way from the method's description.
#pragma once

#include "sim/geometry/height_field.h"

// The caller frees each result.
struct height_field reference_smoothed(const struct height_field *field, int reach);
struct height_field reference_depth_cover(const struct height_field *field, int reach);

// The radius of the largest sphere that touches each point and cuts no triangle's far side.
struct height_field reference_accessibility(const struct height_field *field);
