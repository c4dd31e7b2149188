#include "sim/boids/simplify.h"

#include "protocol/support/memory.h"

#include <string.h>

enum { FINEST = 160 };

static void find_cells(const struct mesh *mesh, uint32_t side, uint32_t *cells) {
  for (uint32_t i = 0; i < mesh->vertex_count; i++) {
    cells[i] = 0;
    for (int axis = 0; axis < 3; axis++)
      cells[i] =
          cells[i] * side +
          (uint32_t)glm_clamp((mesh->positions[i][axis] + 0.5f) * (float)side, 0, (float)side - 1);
  }
}

static bool survives(const uint32_t triangle[3], const uint32_t *cells) {
  uint32_t a = cells[triangle[0]], b = cells[triangle[1]], c = cells[triangle[2]];
  return a != b && b != c && c != a;
}

// The finest grid that leaves few enough triangles, by bisection.
static uint32_t choose_side(const struct mesh *mesh, uint32_t triangle_limit, uint32_t *cells) {
  uint32_t fits = 1, too_fine = FINEST + 1;
  while (too_fine - fits > 1) {
    uint32_t side = (fits + too_fine) / 2, count = 0;
    find_cells(mesh, side, cells);
    for (uint32_t t = 0; t < mesh->triangle_count; t++)
      count += survives(mesh->triangles[t], cells);
    *(count <= triangle_limit ? &fits : &too_fine) = side;
  }
  return fits;
}

// Leaves one vertex at the mean of each cell's, and its number in place of each cell.
static void merge_vertices(struct mesh *mesh, uint32_t side, uint32_t *cells) {
  uint32_t *numbers = allocate((size_t)side * side * side, sizeof *numbers); // from 1
  uint32_t *members = allocate(mesh->vertex_count, sizeof *members), count = 0;
  for (uint32_t i = 0; i < mesh->vertex_count; i++) {
    if (!numbers[cells[i]])
      numbers[cells[i]] = ++count;
    uint32_t merged = cells[i] = numbers[cells[i]] - 1;
    glm_vec3_lerp(mesh->positions[merged], mesh->positions[i], 1 / (float)++members[merged],
                  mesh->positions[merged]);
  }
  mesh->vertex_count = count;
  free(numbers);
  free(members);
}

void simplify_unit_mesh(struct mesh *mesh, uint32_t triangle_limit) {
  if (mesh->triangle_count <= triangle_limit)
    return;
  uint32_t *cells = allocate(mesh->vertex_count, sizeof *cells), kept = 0;
  uint32_t side = choose_side(mesh, triangle_limit, cells);
  find_cells(mesh, side, cells);
  merge_vertices(mesh, side, cells);
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    if (!survives(mesh->triangles[t], cells))
      continue;
    for (int k = 0; k < 3; k++)
      mesh->triangles[kept][k] = cells[mesh->triangles[t][k]];
    memmove(mesh->corners[kept], mesh->corners[t], sizeof mesh->corners[t]);
    mesh->triangle_materials[kept++] = mesh->triangle_materials[t];
  }
  mesh->triangle_count = kept;
  free(cells);
}
