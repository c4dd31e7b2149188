// Moves a level's vertices over the unit sphere, towards a map that keeps areas and lengths. No
// move ever turns a triangle over.
#pragma once

#include "sim/geometry/level.h"
#include "sim/geometry/sphere_math.h"

// The map in `places` must have no fold.
void sphere_relax(const struct level *level, struct precise *places, int sweeps);

// Turns the map of the next coarser level into one of this level, in place. False if a vertex finds
// no space, because the map has run out of digits.
bool sphere_refine(const struct level *level, struct precise *places);
