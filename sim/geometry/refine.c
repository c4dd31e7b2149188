#include "sim/geometry/refine.h"

#include "protocol/support/memory.h"
#include "sim/geometry/adjacency.h"

#include <string.h>

// One round of splits: each edge over `threshold` between the round's first vertices is halved.
struct round {
  struct adjacency edges;
  uint32_t *midpoints; // by edge; 0 for none yet
  uint32_t vertex_count;
  float threshold;
};

static float edge_length(const struct mesh *mesh, uint32_t triangle, int k) {
  const uint32_t *v = mesh->triangles[triangle];
  return glm_vec3_distance(mesh->positions[v[k]], mesh->positions[v[(k + 1) % 3]]);
}

static int edge_to_split(const struct mesh *mesh, const struct round *round, uint32_t triangle) {
  const uint32_t *v = mesh->triangles[triangle];
  float longest = round->threshold;
  int chosen = -1;
  for (int k = 0; k < 3; k++) {
    float length = edge_length(mesh, triangle, k);
    if (LARGER(v[k], v[(k + 1) % 3]) < round->vertex_count && length > longest) {
      longest = length;
      chosen = k;
    }
  }
  return chosen;
}

static struct corner blend_corners(const struct corner *a, const struct corner *b) {
  float sum[sizeof *a / sizeof(float)], other[COUNT_OF(sum)];
  memcpy(sum, a, sizeof sum);
  memcpy(other, b, sizeof other);
  for (size_t i = 0; i < COUNT_OF(sum); i++)
    sum[i] = (sum[i] + other[i]) / 2;
  struct corner middle;
  memcpy(&middle, sum, sizeof middle);
  glm_vec3_normalize(middle.normal);
  return middle;
}

static void split_triangle(struct mesh *mesh, struct round *round, uint32_t triangle, int k) {
  int next = (k + 1) % 3;
  uint32_t v[3];
  memcpy(v, mesh->triangles[triangle], sizeof v);
  uint32_t *midpoint = &round->midpoints[adjacency_find(&round->edges, SMALLER(v[k], v[next]),
                                                        LARGER(v[k], v[next]))];
  if (!*midpoint) {
    vec3 position;
    glm_vec3_center(mesh->positions[v[k]], mesh->positions[v[next]], position);
    *midpoint = mesh_add_vertex(mesh, position);
  }
  uint32_t half = mesh_add_triangle(mesh, v[0], v[1], v[2]);
  memcpy(mesh->corners[half], mesh->corners[triangle], sizeof *mesh->corners);
  mesh->triangle_materials[half] = mesh->triangle_materials[triangle];
  mesh->triangles[triangle][next] = mesh->triangles[half][k] = *midpoint;
  mesh->corners[triangle][next] = mesh->corners[half][k] =
      blend_corners(&mesh->corners[half][k], &mesh->corners[half][next]);
}

void mesh_refine(struct mesh *mesh, float longest, uint32_t triangle_limit) {
  for (;;) {
    float found = 0;
    for (uint32_t corner = 0; corner < 3 * mesh->triangle_count; corner++)
      found = fmaxf(found, edge_length(mesh, corner / 3, (int)(corner % 3)));
    struct round round = {.vertex_count = mesh->vertex_count,
                          .threshold = fmaxf(longest, 0.8f * found)};
    uint32_t splits = 0;
    for (uint32_t corner = 0; corner < 3 * mesh->triangle_count; corner++)
      splits += edge_length(mesh, corner / 3, (int)(corner % 3)) > round.threshold;
    if (!splits || mesh->triangle_count + splits > triangle_limit)
      return;

    adjacency_build(&round.edges, MESH_TRIANGLES(mesh));
    round.midpoints = allocate(round.edges.starts[mesh->vertex_count], sizeof(uint32_t));
    for (uint32_t t = 0; t < mesh->triangle_count; t++)
      for (int k; (k = edge_to_split(mesh, &round, t)) >= 0;)
        split_triangle(mesh, &round, t, k);
    free(round.midpoints);
    adjacency_free(&round.edges);
  }
}

// Appends the part around `start` to `order`, breadth first, and marks it. Returns its size.
static uint32_t flood(const struct adjacency *edges, uint32_t start, uint8_t *marks, uint8_t mark,
                      uint32_t *order) {
  uint32_t count = 0;
  order[count++] = start;
  marks[start] = mark;
  for (uint32_t i = 0; i < count; i++) {
    for (uint32_t e = edges->starts[order[i]]; e < edges->starts[order[i] + 1]; e++) {
      uint32_t neighbour = edges->neighbours[e];
      if (marks[neighbour] != mark)
        order[count++] = neighbour;
      marks[neighbour] = mark;
    }
  }
  return count;
}

void mesh_sort_vertices(struct mesh *mesh) {
  uint32_t count = mesh->vertex_count;
  struct adjacency edges;
  adjacency_build(&edges, MESH_TRIANGLES(mesh));
  uint8_t *marks = allocate(count, 1);
  uint32_t *order = allocate(count, sizeof *order), *numbers = allocate(count, sizeof *numbers);
  for (uint32_t v = 0, done = 0; v < count; v++) {
    if (marks[v])
      continue;
    uint32_t far_end = order[done + flood(&edges, v, marks, 1, order + done) - 1];
    done += flood(&edges, far_end, marks, 2, order + done);
  }
  vec3 *positions = duplicate(mesh->positions, count, sizeof(vec3));
  for (uint32_t v = 0; v < count; v++) {
    numbers[order[v]] = v;
    glm_vec3_copy(positions[order[v]], mesh->positions[v]);
  }
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    for (int k = 0; k < 3; k++)
      mesh->triangles[t][k] = numbers[mesh->triangles[t][k]];
  free(positions);
  free(numbers);
  free(order);
  free(marks);
  adjacency_free(&edges);
}
