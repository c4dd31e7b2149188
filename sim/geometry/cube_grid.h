// A cube round the unit sphere, with side × side texels on each face. Texels are numbered by face,
// row and column. The faces are +Z, -Y, -Z, +Y, +X and -X, so the first four form one strip.
#pragma once

#include "sim/geometry/sphere_math.h"

#define NO_TEXEL UINT32_MAX

static inline uint32_t cube_texel_count(int side) {
  return 6 * (uint32_t)(side * side);
}

// From the cube's centre to the texel's; not of unit length.
struct precise cube_direction(int side, uint32_t texel);

// The four texels round a point where texels meet, anticlockwise seen from outside. At the cube's
// eight corners there are three, and the last is NO_TEXEL.
struct cube_cell {
  uint32_t texels[4];
};

// All cube_texel_count() + 2 of them, for the caller to free.
struct cube_cell *cube_cells(int side);

// Bilinear weights for a direction, continuous across the borders of faces.
void cube_blend(int side, struct precise direction, uint32_t texels[4], float weights[4]);
