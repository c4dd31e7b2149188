#include "sim/geometry/adjacency.h"

#include "protocol/support/memory.h"

static int compare_indices(const void *left, const void *right) {
  uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
  return (a > b) - (a < b);
}

void adjacency_build(struct adjacency *adjacency, const uint32_t (*triangles)[3],
                     uint32_t triangle_count, uint32_t vertex_count) {
  uint32_t *starts = allocate(vertex_count + 2, sizeof *starts);
  uint32_t *neighbours = allocate(triangle_count, 6 * sizeof *neighbours);
  for (uint32_t corner = 0; corner < 3 * triangle_count; corner++)
    starts[triangles[corner / 3][corner % 3] + 2] += 2;
  for (uint32_t v = 0; v < vertex_count; v++)
    starts[v + 2] += starts[v + 1];
  for (uint32_t t = 0; t < triangle_count; t++)
    for (int k = 0; k < 3; k++)
      for (int step = 1; step < 3; step++)
        neighbours[starts[triangles[t][k] + 1]++] = triangles[t][(k + step) % 3];

  uint32_t kept = 0;
  for (uint32_t v = 0, begin = 0; v < vertex_count; v++) {
    uint32_t end = starts[v + 1];
    qsort(neighbours + begin, end - begin, sizeof *neighbours, compare_indices);
    for (uint32_t i = begin; i < end; i++)
      if (neighbours[i] != v && (kept == starts[v] || neighbours[kept - 1] != neighbours[i]))
        neighbours[kept++] = neighbours[i];
    starts[v + 1] = kept;
    begin = end;
  }
  *adjacency = (struct adjacency){starts, reallocate(neighbours, kept, sizeof *neighbours)};
}

void adjacency_free(struct adjacency *adjacency) {
  free(adjacency->starts);
  free(adjacency->neighbours);
  *adjacency = (struct adjacency){0};
}

uint32_t adjacency_find(const struct adjacency *adjacency, uint32_t from, uint32_t to) {
  uint32_t begin = adjacency->starts[from];
  const uint32_t *found = bsearch(&to, adjacency->neighbours + begin,
                                  adjacency->starts[from + 1] - begin, sizeof to, compare_indices);
  return (uint32_t)(found - adjacency->neighbours);
}
