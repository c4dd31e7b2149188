// A conformal map onto the unit sphere, by conformalised mean curvature flow (Kazhdan, Solomon and
// Ben-Chen, 2012).
#pragma once

#include "sim/geometry/sphere_math.h"

// The mesh must be closed, and of genus 0. Fills a place for each vertex. The map may have folds,
// and there is none at all if this returns false.
bool conformal_map(const struct mesh *mesh, struct precise *places);
