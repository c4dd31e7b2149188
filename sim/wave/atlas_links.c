#include "sim/wave/atlas_links.h"

#include "protocol/support/memory.h"

// Each cell is cut along both diagonals, and the two cuts share it.
struct cuts {
  uint32_t (*triangles)[3];
  float *shares;
  uint32_t count;
};

static struct triangle_shape shape_of(const struct atlas *atlas, const uint32_t v[3]) {
  return triangle_shape(atlas->points[v[0]], atlas->points[v[1]], atlas->points[v[2]], 1e-4);
}

// Least for an equilateral triangle, and without bound for a flat one.
static double flatness(const struct atlas *atlas, const uint32_t v[3]) {
  struct triangle_shape shape = shape_of(atlas, v);
  return shape.cotangents[0] + shape.cotangents[1] + shape.cotangents[2];
}

// The cuts share equally, unless the cell is so sheared or bent that one of them gives slivers.
// No cell of a sphere is.
static void cut_cell(struct cuts *cuts, const struct atlas *atlas, const uint32_t texels[4]) {
  uint32_t(*triangles)[3] = cuts->triangles + cuts->count;
  float *shares = cuts->shares + cuts->count;
  int count = texels[3] == NO_TEXEL ? 1 : 4;
  cuts->count += (uint32_t)count;
  double flat[2] = {0};
  for (int i = 0; i < count; i++) {
    for (int k = 0; k < 3; k++)
      triangles[i][k] = texels[(i + k) % 4];
    flat[i % 2] += flatness(atlas, triangles[i]);
  }
  int worse = flat[1] > flat[0];
  float share = 0.5f * (1 - glm_smoothstep(1.7f, 2.4f, (float)(flat[worse] / flat[!worse])));
  for (int i = 0; i < count; i++)
    shares[i] = count == 1 ? 1 : i % 2 == worse ? share : 1 - share;
}

static struct cuts cut_cells(const struct atlas *atlas) {
  uint32_t count = cube_texel_count(atlas->side) + 2;
  struct cube_cell *cells = cube_cells(atlas->side);
  struct cuts cuts = {allocate(count, 4 * sizeof *cuts.triangles),
                      allocate(count, 4 * sizeof(float))};
  for (uint32_t i = 0; i < count; i++)
    cut_cell(&cuts, atlas, cells[i].texels);
  free(cells);
  return cuts;
}

static void forget_distances(struct laplacian *laplacian) {
  double area = 0;
  for (uint32_t i = 0; i < laplacian->count; i++)
    area += laplacian->areas[i];
  for (uint32_t i = 0; i < laplacian->count; i++)
    laplacian->areas[i] = (float)(area / laplacian->count);
  for (uint32_t e = 0; e < laplacian->links.starts[laplacian->count]; e++)
    laplacian->weights[e] = 1.0f / 3;
}

void atlas_laplacian(struct laplacian *laplacian, const struct atlas *atlas, bool correction) {
  struct cuts cuts = cut_cells(atlas);
  struct adjacency *links = &laplacian->links;
  laplacian->count = cube_texel_count(atlas->side);
  adjacency_build(links, (const uint32_t(*)[3])cuts.triangles, cuts.count, laplacian->count);
  laplacian->weights = allocate(links->starts[laplacian->count], sizeof(float));
  laplacian->areas = allocate(laplacian->count, sizeof(float));
  for (uint32_t t = 0; t < cuts.count; t++) {
    const uint32_t *v = cuts.triangles[t];
    struct triangle_shape shape = shape_of(atlas, v);
    for (int k = 0; k < 3; k++) {
      uint32_t a = v[(k + 1) % 3], b = v[(k + 2) % 3];
      float weight = (float)(cuts.shares[t] * shape.cotangents[k] / 2);
      laplacian->weights[adjacency_find(links, a, b)] += weight;
      laplacian->weights[adjacency_find(links, b, a)] += weight;
      laplacian->areas[v[k]] += (float)(cuts.shares[t] * shape.area / 3);
    }
  }
  if (!correction)
    forget_distances(laplacian);
  free(cuts.triangles);
  free(cuts.shares);
}

uint32_t (*atlas_triangles(const struct atlas *atlas, uint32_t *count))[3] {
  uint32_t cell_count = cube_texel_count(atlas->side) + 2;
  struct cube_cell *cells = cube_cells(atlas->side);
  uint32_t(*triangles)[3] = allocate(cell_count, 2 * sizeof *triangles);
  *count = 0;
  for (const struct cube_cell *cell = cells; cell < cells + cell_count; cell++) {
    const uint32_t *v = cell->texels;
    bool corner = v[3] == NO_TEXEL;
    int first = !corner && glm_vec3_distance2(atlas->points[v[1]], atlas->points[v[3]]) <
                               glm_vec3_distance2(atlas->points[v[0]], atlas->points[v[2]]);
    for (int half = 0; half < 2 - corner; half++, ++*count)
      for (int k = 0; k < 3; k++)
        triangles[*count][k] = v[(first + 2 * half + k) % 4];
  }
  free(cells);
  return triangles;
}
