// The triangles for each of the 256 ways in which a cube's corners can be inside.
//
// Corner x + 2y + 4z gives that bit of a case. Edge 4 · axis + a + 2b runs along the axis, at a on
// the next axis and b on the one after that.
#pragma once

#include <stdint.h>

static inline int cube_edge_between(int corner, int other) {
  int axis = (corner ^ other) >> 1;
  return 4 * axis + (corner >> (axis + 1) % 3 & 1) + 2 * (corner >> (axis + 2) % 3 & 1);
}

// Each corner of each triangle is an edge in 4 bits, from the lowest up, anticlockwise seen from
// outside. The top 4 bits count the triangles.
void cube_cases_generate(uint64_t cases[256]);
