#include "sim/fluid/faces.h"

#include "protocol/support/memory.h"

#include <stdlib.h>

// -1 beyond an edge.
static int neighbour(const struct fluid_grid *grid, int cell, int face) {
  int x = cell % grid->columns + (face == FACE_RIGHT) - (face == FACE_LEFT);
  int y = cell / grid->columns + (face == FACE_TOP) - (face == FACE_BOTTOM);
  if (grid->wraps && grid->columns > 1)
    x = (x + grid->columns) % grid->columns;
  return x < 0 || y < 0 || x == grid->columns || y == grid->rows ? -1 : y * grid->columns + x;
}

cell_faces *faces_from_cover(const struct fluid_grid *grid, const uint8_t *cover) {
  int count = grid->columns * grid->rows;
  cell_faces *faces = allocate((size_t)count, sizeof *faces);
  for (int cell = 0; cell < count; cell++)
    for (int face = 0; face < 4; face++) {
      int other = neighbour(grid, cell, face), axis = face / 2;
      if (other >= 0 && (!cover || LARGER(cover[cell], cover[other]) < 128))
        faces[cell][face] = (float)(grid->spacing[1 - axis] / grid->spacing[axis]);
    }
  return faces;
}

// What the fine faces on one side of a coarse cell add up to, and those parallel to them through
// its middle. A coarse cell at an odd edge has no middle, and then the second is 0.
static void add_up_side(const struct fluid_grid *fine, cell_faces *faces, int x, int y, int face,
                        float sums[2]) {
  int axis = face / 2, first[2] = {2 * x, 2 * y}, ends[2] = {fine->columns, fine->rows};
  bool whole = first[axis] + 1 < ends[axis];
  int at[2] = {first[0], first[1]};
  at[axis] += face % 2 && whole;
  float side = 0, middle = 0;
  for (; at[!axis] < SMALLER(first[!axis] + 2, ends[!axis]); at[!axis]++) {
    side += faces[at[1] * fine->columns + at[0]][face];
    middle += faces[at[1] * fine->columns + at[0]][face ^ 1];
  }
  sums[0] = side;
  sums[1] = whole ? LARGER(middle, side) : 0;
}

// From one coarse centre to the next, fluid passes half a cell, the face, and half a cell, like
// resistors in a row. Taking the face alone would make a slit seem narrower on every coarser grid.
cell_faces *faces_coarsen(const struct fluid_grid *fine, cell_faces *faces,
                          const struct fluid_grid *coarse) {
  int width = coarse->columns, count = width * coarse->rows;
  cell_faces *result = allocate((size_t)count, sizeof *result);
  for (int cell = 0; cell < count; cell++)
    for (int face = FACE_RIGHT; face < 4; face += 2) {
      int other = neighbour(coarse, cell, face);
      if (other < 0)
        continue;
      float own[2], far[2];
      add_up_side(fine, faces, cell % width, cell / width, face, own);
      add_up_side(fine, faces, other % width, other / width, face ^ 1, far);
      if (own[0] > 0)
        result[cell][face] = result[other][face ^ 1] =
            1 / (1 / own[0] + (own[1] > 0 ? 0.5f / own[1] : 0) + (far[1] > 0 ? 0.5f / far[1] : 0));
    }
  return result;
}

// One pivot of Gauss-Jordan inversion in place. The last cell of each separate pool has none, as
// only differences of pressure matter. Its pressure is held at 0.
static void eliminate(double *matrix, int count, int pivot, double least) {
  double *top = matrix + pivot * count, scale = top[pivot] > least ? 1 / top[pivot] : 0;
  top[pivot] = 1;
  for (int k = 0; k < count; k++)
    top[k] *= scale;
  for (double *row = matrix; row < matrix + count * count; row += count) {
    if (row == top)
      continue;
    double factor = row[pivot];
    row[pivot] = 0;
    for (int k = 0; factor != 0 && k < count; k++)
      row[k] -= factor * top[k];
  }
}

float *faces_invert(const struct fluid_grid *grid, cell_faces *faces) {
  int count = grid->columns * grid->rows;
  double *matrix = allocate((size_t)count * count, sizeof *matrix);
  double *sums = allocate((size_t)count, sizeof *sums);
  for (int cell = 0; cell < count; cell++) {
    for (int face = 0; face < 4; face++) {
      int other = neighbour(grid, cell, face);
      sums[cell] += faces[cell][face];
      if (other >= 0)
        matrix[cell * count + other] -= faces[cell][face];
    }
    matrix[cell * count + cell] = sums[cell];
  }
  for (int pivot = 0; pivot < count; pivot++)
    eliminate(matrix, count, pivot, 1e-6 * sums[pivot]);
  float *responses = allocate((size_t)count * count, sizeof *responses);
  for (int i = 0; i < count * count; i++)
    responses[i] = (float)(matrix[i] * sums[i / count]);
  free(matrix);
  free(sums);
  return responses;
}
