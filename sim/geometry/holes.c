#include "sim/geometry/holes.h"

#include "protocol/support/memory.h"
#include "sim/geometry/sphere_math.h"
#include "sim/geometry/topology.h"

#include <string.h>

// `following` gives the next vertex along the border, and is used up.
static double close_loop(struct mesh *mesh, uint32_t *following, uint32_t start) {
  struct precise sum = {0};
  uint32_t count = 0;
  for (uint32_t v = start; !count || v != start; v = following[v], count++)
    sum = precise_plus(sum, 1, precise_from(mesh->positions[v]));
  sum = precise_scaled(sum, 1.0 / count);
  uint32_t middle = mesh_add_vertex(mesh, (vec3){(float)sum.x, (float)sum.y, (float)sum.z});
  double area = 0;
  for (uint32_t v = start, next; (next = following[v]) != NO_TWIN; v = next) {
    area += precise_length(precise_cross(mesh, mesh_add_triangle(mesh, next, v, middle))) / 2;
    following[v] = NO_TWIN;
  }
  return area;
}

double mesh_close_holes(struct mesh *mesh) {
  uint32_t count = mesh->vertex_count;
  uint32_t *twins = mesh_twins(mesh), *following = allocate(count, sizeof *following);
  memset(following, 0xff, count * sizeof *following);
  for (uint32_t edge = 0; edge < 3 * mesh->triangle_count; edge++)
    if (twins[edge] == NO_TWIN)
      following[half_edge_start(mesh, edge)] = half_edge_start(mesh, half_edge_next(edge));
  double area = 0;
  for (uint32_t v = 0; v < count; v++)
    if (following[v] != NO_TWIN)
      area += close_loop(mesh, following, v);
  free(twins);
  free(following);
  return area;
}
