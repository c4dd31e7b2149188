// How an atlas's texels are joined: each to its 8 neighbours, across the borders of faces.
#pragma once

#include "sim/geometry/laplacian.h"
#include "sim/wave/atlas.h"

// With `correction`, cotangent weights from the texels' true places, of which some are negative.
// Without, every texel is taken to be a square of the mean size.
void atlas_laplacian(struct laplacian *laplacian, const struct atlas *atlas, bool correction);

// Triangles between the texels that cover the surface once. The caller frees them.
uint32_t (*atlas_triangles(const struct atlas *atlas, uint32_t *count))[3];
