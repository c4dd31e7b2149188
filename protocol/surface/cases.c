#include "protocol/surface/cases.h"

#include <stdbool.h>

enum { EDGES = 12, NO_EDGE = -1 };

// A bit for each of the two faces that it borders.
static int faces_of(int edge) {
  int axis = edge / 4;
  return 1 << (2 * ((axis + 1) % 3) + (edge & 1)) | 1 << (2 * ((axis + 2) % 3) + (edge >> 1 & 1));
}

// Going anticlockwise round a face, cuts off each run of inside corners. That depends on the face
// alone, so the two cubes that share it agree, even where they could have joined the corners.
static void link_on_face(int inside, int axis, int side, int next[EDGES]) {
  int a = 1 << (axis + 1 + !side) % 3, b = 1 << (axis + 1 + side) % 3, base = side << axis;
  const int ring[4] = {base, base | a, base | a | b, base | b};
  for (int before = 0; before < 4; before++) {
    int first = (before + 1) % 4, last = first;
    if (inside >> ring[before] & 1 || !(inside >> ring[first] & 1))
      continue;
    while (inside >> ring[(last + 1) % 4] & 1)
      last = (last + 1) % 4;
    next[cube_edge_between(ring[before], ring[first])] =
        cube_edge_between(ring[last], ring[(last + 1) % 4]);
  }
}

// A diagonal that lay in a face might be the neighbour's too, and four triangles would share it.
static bool fan_avoids_faces(const int *loop, int length, int apex) {
  for (int k = 2; k < length - 1; k++)
    if (faces_of(loop[apex]) & faces_of(loop[(apex + k) % length]))
      return false;
  return true;
}

static uint64_t triangulate(int inside) {
  int next[EDGES], corners = 0;
  __builtin_memset(next, NO_EDGE, sizeof next);
  for (int face = 0; face < 6; face++)
    link_on_face(inside, face / 2, face % 2, next);
  uint64_t packed = 0;
  for (int start = 0; start < EDGES; start++) {
    int loop[EDGES], length = 0, apex = 0;
    for (int edge = start; next[edge] != NO_EDGE; next[loop[length++]] = NO_EDGE) {
      loop[length] = edge;
      edge = next[edge];
    }
    while (apex < length && !fan_avoids_faces(loop, length, apex))
      apex++;
    for (int k = 1; k < length - 1; k++) {
      if (apex == length || corners >= 15)
        __builtin_trap(); // the pages have no assert()
      packed |= (uint64_t)(loop[apex] | loop[(apex + k) % length] << 4 |
                           loop[(apex + k + 1) % length] << 8)
                << 4 * corners;
      corners += 3;
    }
  }
  return packed | (uint64_t)(corners / 3) << 60;
}

void cube_cases_generate(uint64_t cases[256]) {
  for (int inside = 0; inside < 256; inside++)
    cases[inside] = triangulate(inside);
}
