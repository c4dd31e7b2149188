// How freely fluid passes between neighbouring cells, on the finest grid and on coarser ones. A
// cell has four numbers, and 0 is a wall. The caller frees every result.
#pragma once

#include "sim/fluid/grid.h"

enum face { FACE_LEFT, FACE_RIGHT, FACE_BOTTOM, FACE_TOP };

typedef float cell_faces[4];

// A cell is solid where its `cover`, which may be NULL, is 128 or more.
cell_faces *faces_from_cover(const struct fluid_grid *grid, const uint8_t *cover);

// `coarse` has half as many columns and rows, rounded up.
cell_faces *faces_coarsen(const struct fluid_grid *fine, cell_faces *faces,
                          const struct fluid_grid *coarse);

// For n cells, n rows of n: row k is the pressure that a unit load on cell k calls for.
float *faces_invert(const struct fluid_grid *grid, cell_faces *faces);
