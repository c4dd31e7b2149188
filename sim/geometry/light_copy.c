#include "sim/geometry/light_copy.h"

#include "protocol/support/memory.h"
#include "sim/geometry/clusters.h"
#include "sim/geometry/precise.h"

#include <string.h>

// Where three clusters meet: their numbers in rising order, and 1 if that is anticlockwise or -1.
struct meeting {
  uint32_t clusters[3];
  int turn;
};

static int compare_meetings(const void *left, const void *right) {
  const uint32_t *a = ((const struct meeting *)left)->clusters,
                 *b = ((const struct meeting *)right)->clusters;
  int k = a[0] != b[0] ? 0 : a[1] != b[1] ? 1 : 2;
  return (a[k] > b[k]) - (a[k] < b[k]);
}

static struct meeting *find_meetings(const struct mesh *full, const uint32_t *owners,
                                     size_t *count) {
  struct meeting *meetings = allocate(full->triangle_count, sizeof *meetings);
  *count = 0;
  for (uint32_t t = 0; t < full->triangle_count; t++) {
    const uint32_t *v = full->triangles[t];
    uint32_t own[3] = {owners[v[0]], owners[v[1]], owners[v[2]]};
    if (own[0] == own[1] || own[1] == own[2] || own[2] == own[0])
      continue;
    int first = own[0] < SMALLER(own[1], own[2]) ? 0 : own[1] < own[2] ? 1 : 2;
    uint32_t b = own[(first + 1) % 3], c = own[(first + 2) % 3];
    meetings[(*count)++] =
        (struct meeting){{own[first], SMALLER(b, c), LARGER(b, c)}, b < c ? 1 : -1};
  }
  qsort(meetings, *count, sizeof *meetings, compare_meetings);
  return meetings;
}

// Clusters with ragged borders meet several times, in opposite senses, and those cancel.
static void join_clusters(struct mesh *light, const struct mesh *full, const uint32_t *owners) {
  size_t count;
  struct meeting *meetings = find_meetings(full, owners, &count);
  for (size_t i = 0; i < count;) {
    const struct meeting *first = &meetings[i];
    int turn = 0;
    for (; i < count && !compare_meetings(first, &meetings[i]); i++)
      turn += meetings[i].turn;
    if (turn)
      mesh_add_triangle(light, first->clusters[0], first->clusters[turn > 0 ? 1 : 2],
                        first->clusters[turn > 0 ? 2 : 1]);
  }
  free(meetings);
}

// The weights of the point's shadow on the triangle, brought inside it. Returns the square of the
// distance to that place, or infinity for a triangle with no area.
static double weigh(const struct mesh *light, const uint32_t corners[3], const vec3 point,
                    vec3 weights) {
  const float *origin = light->positions[corners[0]];
  struct precise a = precise_between(origin, light->positions[corners[1]]),
                 b = precise_between(origin, light->positions[corners[2]]),
                 p = precise_between(origin, point);
  double aa = precise_dot(a, a), ab = precise_dot(a, b), bb = precise_dot(b, b),
         pa = precise_dot(p, a), pb = precise_dot(p, b), determinant = aa * bb - ab * ab;
  if (!(determinant > 1e-9 * aa * bb))
    return INFINITY;
  double u = (pa * bb - pb * ab) / determinant, v = (pb * aa - pa * ab) / determinant;
  double w = LARGER(1 - u - v, 0);
  u = LARGER(u, 0);
  v = LARGER(v, 0);
  double sum = u + v + w;
  u /= sum;
  v /= sum;
  glm_vec3_copy((vec3){(float)(w / sum), (float)u, (float)v}, weights);
  return precise_dot(p, p) - 2 * (u * pa + v * pb) + u * u * aa + 2 * u * v * ab + v * v * bb;
}

// The corners at vertex v are corners[starts[v]] up to corners[starts[v + 1]].
static uint32_t *list_corners(const struct mesh *mesh, uint32_t *starts) {
  uint32_t *corners = allocate(mesh->triangle_count, 3 * sizeof *corners);
  for (uint32_t i = 0; i < 3 * mesh->triangle_count; i++)
    starts[mesh->triangles[i / 3][i % 3] + 2]++;
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    starts[v + 2] += starts[v + 1];
  for (uint32_t i = 0; i < 3 * mesh->triangle_count; i++)
    corners[starts[mesh->triangles[i / 3][i % 3] + 1]++] = i;
  return corners;
}

// Only the triangles round a vertex's own cluster count, for the nearest in space may be on another
// part. A cluster with none moves as a whole.
static void find_sources(struct light_copy *copy, const struct mesh *full, const uint32_t *owners) {
  const struct mesh *light = &copy->mesh;
  uint32_t *starts = allocate(light->vertex_count + 2, sizeof *starts);
  uint32_t *corners = list_corners(light, starts);
  for (uint32_t v = 0; v < full->vertex_count; v++) {
    uint32_t owner = owners[v];
    copy->sources[v][0] = copy->sources[v][1] = copy->sources[v][2] = owner;
    copy->weights[v][0] = 1;
    double least = INFINITY;
    for (uint32_t i = starts[owner]; i < starts[owner + 1]; i++) {
      const uint32_t *triangle = light->triangles[corners[i] / 3];
      uint32_t sources[3] = {owner, triangle[(corners[i] + 1) % 3], triangle[(corners[i] + 2) % 3]};
      vec3 weights = {0};
      double distance = weigh(light, sources, full->positions[v], weights);
      if (distance < least) {
        least = distance;
        memcpy(copy->sources[v], sources, sizeof sources);
        glm_vec3_copy(weights, copy->weights[v]);
      }
    }
  }
  free(corners);
  free(starts);
}

void light_copy_build(struct light_copy *copy, const struct mesh *full, uint32_t vertex_limit) {
  struct clusters clusters;
  clusters_build(&clusters, full, vertex_limit);
  *copy = (struct light_copy){.sources = allocate(full->vertex_count, sizeof *copy->sources),
                              .weights = allocate(full->vertex_count, sizeof(vec3))};
  for (uint32_t i = 0; i < clusters.count; i++)
    mesh_add_vertex(&copy->mesh, clusters.centres[i]);
  join_clusters(&copy->mesh, full, clusters.owners);
  find_sources(copy, full, clusters.owners);
  free(clusters.owners);
  free(clusters.centres);
}

void light_copy_free(struct light_copy *copy) {
  mesh_free(&copy->mesh);
  free(copy->sources);
  free(copy->weights);
  *copy = (struct light_copy){0};
}
