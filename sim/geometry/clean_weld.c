#include "sim/geometry/clean.h"

#include "protocol/support/memory.h"
#include "protocol/support/random.h"
#include "sim/geometry/clean_faces.h"

#include <string.h>

#define NONE UINT32_MAX
#define TOLERANCE_SHARE 1e-6
#define TOLERANCES_PER_CELL 4

// The vertices that stay, hashed by cell. They are more than the tolerance apart, so only a few
// fit in a cell however the input is heaped.
struct grid {
  vec3 *positions;
  vec3 low;
  double tolerance;
  uint32_t *first, *next;
  uint32_t bucket_count;
};

static uint32_t cell_of(const struct grid *grid, int axis, double coordinate) {
  return (uint32_t)((coordinate - grid->low[axis]) / (TOLERANCES_PER_CELL * grid->tolerance) + 1.5);
}

static uint32_t *bucket_of(const struct grid *grid, uint32_t x, uint32_t y, uint32_t z) {
  uint64_t state = (uint64_t)x << 42 | (uint64_t)y << 21 | z;
  return &grid->first[random_below(&state, grid->bucket_count)];
}

static bool within(const vec3 a, const vec3 b, double tolerance) {
  return fabsf(a[0] - b[0]) <= tolerance && fabsf(a[1] - b[1]) <= tolerance &&
         fabsf(a[2] - b[2]) <= tolerance;
}

// The earliest match rather than the nearest, so that equal positions always get the same answer.
static uint32_t find_or_add(struct grid *grid, uint32_t vertex) {
  const float *position = grid->positions[vertex];
  uint32_t from[3], to[3], match = vertex;
  for (int axis = 0; axis < 3; axis++) {
    from[axis] = cell_of(grid, axis, position[axis] - grid->tolerance);
    to[axis] = cell_of(grid, axis, position[axis] + grid->tolerance);
  }
  for (uint32_t x = from[0]; x <= to[0]; x++)
    for (uint32_t y = from[1]; y <= to[1]; y++)
      for (uint32_t z = from[2]; z <= to[2]; z++)
        for (uint32_t other = *bucket_of(grid, x, y, z); other != NONE; other = grid->next[other])
          if (other < match && within(position, grid->positions[other], grid->tolerance))
            match = other;
  if (match == vertex) {
    uint32_t *bucket = bucket_of(grid, cell_of(grid, 0, position[0]), cell_of(grid, 1, position[1]),
                                 cell_of(grid, 2, position[2]));
    grid->next[vertex] = *bucket;
    *bucket = vertex;
  }
  return match;
}

static void renumber(struct mesh *mesh, const uint32_t *numbers) {
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    for (int k = 0; k < 3; k++)
      mesh->triangles[t][k] = numbers[mesh->triangles[t][k]];
}

static void merge_vertices(struct mesh *mesh, vec3 low, double tolerance) {
  struct grid grid = {.positions = mesh->positions,
                      .low = {low[0], low[1], low[2]},
                      .tolerance = tolerance,
                      .bucket_count = mesh->vertex_count * 2 + 1};
  grid.first = allocate(grid.bucket_count, sizeof *grid.first);
  grid.next = allocate(mesh->vertex_count, sizeof *grid.next);
  memset(grid.first, 0xff, grid.bucket_count * sizeof *grid.first);
  uint32_t *numbers = allocate(mesh->vertex_count, sizeof *numbers);
  for (uint32_t i = 0; i < mesh->vertex_count; i++)
    numbers[i] = find_or_add(&grid, i);
  renumber(mesh, numbers);
  free(numbers);
  free(grid.next);
  free(grid.first);
}

static void drop_unused_vertices(struct mesh *mesh) {
  uint32_t *numbers = allocate(mesh->vertex_count, sizeof *numbers), count = 0;
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    for (int k = 0; k < 3; k++)
      numbers[mesh->triangles[t][k]] = 1;
  for (uint32_t i = 0; i < mesh->vertex_count; i++) {
    if (numbers[i]) {
      glm_vec3_copy(mesh->positions[i], mesh->positions[count]);
      numbers[i] = count++;
    }
  }
  renumber(mesh, numbers);
  mesh->vertex_count = count;
  free(numbers);
}

void mesh_weld(struct mesh *mesh) {
  drop_unused_vertices(mesh); // first, so that a stray one cannot widen the tolerance
  vec3 low, high;
  mesh_bounds(mesh, low, high);
  double tolerance = 0;
  for (int axis = 0; axis < 3; axis++)
    tolerance = fmax(tolerance, ((double)high[axis] - low[axis]) * TOLERANCE_SHARE);
  if (tolerance > 0)
    merge_vertices(mesh, low, tolerance);
  mesh_drop_bad_faces(mesh, tolerance / 4);
  drop_unused_vertices(mesh);
}
