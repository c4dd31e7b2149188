#include "sim/geometry/cube_grid.h"

#include "protocol/support/memory.h"

// Seen from outside.
static const struct face {
  struct precise out, right, down;
} faces[6] = {
    {{0, 0, 1}, {1, 0, 0}, {0, -1, 0}},  {{0, -1, 0}, {1, 0, 0}, {0, 0, -1}},
    {{0, 0, -1}, {1, 0, 0}, {0, 1, 0}},  {{0, 1, 0}, {1, 0, 0}, {0, 0, 1}},
    {{1, 0, 0}, {0, 0, -1}, {0, -1, 0}}, {{-1, 0, 0}, {0, 0, 1}, {0, -1, 0}},
};

// A cell's texels, from its upper left one.
static const int cell_offsets[4][2] = {{0, 0}, {0, 1}, {1, 1}, {1, 0}};

// In half texels, so that all are whole numbers.
static struct precise point_on(const struct face *face, int out, int right, int down) {
  return precise_plus(precise_plus(precise_scaled(face->out, out), right, face->right), down,
                      face->down);
}

struct precise cube_direction(int side, uint32_t texel) {
  int column = (int)texel % side, row = (int)texel / side % side;
  return point_on(&faces[(int)texel / (side * side)], side, 2 * column + 1 - side,
                  2 * row + 1 - side);
}

// A texel's centre has a whole column and row.
static int project(int side, struct precise direction, double *column, double *row) {
  int face = 0;
  for (int other = 1; other < 6; other++)
    if (precise_dot(direction, faces[other].out) > precise_dot(direction, faces[face].out))
      face = other;
  double scale = side / precise_dot(direction, faces[face].out);
  *column = (scale * precise_dot(direction, faces[face].right) + side - 1) / 2;
  *row = (scale * precise_dot(direction, faces[face].down) + side - 1) / 2;
  return face;
}

// A column or row just outside the face folds over onto the next one.
static uint32_t texel_at(int side, int face, int column, int row) {
  int outside = (column < 0 || column >= side) + (row < 0 || row >= side);
  if (outside == 2)
    return NO_TEXEL;
  double x, y;
  face = project(side,
                 point_on(&faces[face], side - outside, CLAMPED(2 * column + 1 - side, -side, side),
                          CLAMPED(2 * row + 1 - side, -side, side)),
                 &x, &y);
  return (uint32_t)((face * side + (int)lround(y)) * side + (int)lround(x));
}

struct cube_cell *cube_cells(int side) {
  struct cube_cell *cells = allocate(cube_texel_count(side) + 2, sizeof *cells), *next = cells;
  for (int face = 0; face < 6; face++) {
    for (int at = 0; at < (side + 1) * (side + 1); at++) {
      struct cube_cell cell = {{[3] = NO_TEXEL}};
      bool first_to_reach = true;
      for (int k = 0, count = 0; k < 4; k++) {
        uint32_t texel = texel_at(side, face, at % (side + 1) - 1 + cell_offsets[k][0],
                                  at / (side + 1) - 1 + cell_offsets[k][1]);
        first_to_reach &= texel >= (uint32_t)(face * side * side);
        if (texel != NO_TEXEL)
          cell.texels[count++] = texel;
      }
      if (first_to_reach)
        *next++ = cell;
    }
  }
  return cells;
}

void cube_blend(int side, struct precise direction, uint32_t texels[4], float weights[4]) {
  double x, y;
  int face = project(side, direction, &x, &y), column = (int)floor(x), row = (int)floor(y);
  for (int k = 0; k < 4; k++) {
    int own_column = column + cell_offsets[k][0], own_row = row + cell_offsets[k][1];
    texels[k] = texel_at(side, face, own_column, own_row);
    weights[k] = (float)((1 - fabs(x - own_column)) * (1 - fabs(y - own_row)));
  }
  for (int k = 0; k < 4; k++) {
    if (texels[k] != NO_TEXEL)
      continue;
    for (int other = 1; other < 4; other++)
      weights[(k + other) % 4] += weights[k] / 3;
    texels[k] = texels[(k + 1) % 4];
    weights[k] = 0;
  }
}
