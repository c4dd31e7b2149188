#include "sim/geometry/clusters.h"

#include "protocol/support/memory.h"
#include "sim/geometry/adjacency.h"

#include <assert.h>
#include <string.h>

enum { TRY_LIMIT = 12, RELAXING_PASSES = 4 };

// A vertex that no seed reaches becomes one, and takes all that are nearer to it than to their own.
// It spreads along edges, so that the two sides of a thin part stay apart.
static void sow(struct clusters *clusters, const struct mesh *mesh, const struct adjacency *links,
                float radius) {
  float *nearest = allocate(mesh->vertex_count, sizeof *nearest); // squared; 0 before any seed
  uint32_t *queue = allocate(mesh->vertex_count, sizeof *queue);
  uint32_t *owners = clusters->owners;
  memset(owners, 0xff, mesh->vertex_count * sizeof *owners);
  clusters->count = 0;
  for (uint32_t seed = 0; seed < mesh->vertex_count; seed++) {
    if (owners[seed] != UINT32_MAX)
      continue;
    owners[seed] = clusters->count++;
    queue[0] = seed;
    for (uint32_t at = 0, length = 1; at < length; at++) {
      for (uint32_t e = links->starts[queue[at]]; e < links->starts[queue[at] + 1]; e++) {
        uint32_t other = links->neighbours[e];
        float distance = glm_vec3_distance2(mesh->positions[other], mesh->positions[seed]);
        if (owners[other] == owners[seed] ||
            !(distance < (owners[other] == UINT32_MAX ? radius * radius : nearest[other])))
          continue;
        owners[other] = owners[seed];
        nearest[other] = distance;
        queue[length++] = other;
      }
    }
  }
  free(nearest);
  free(queue);
}

// A running mean, which stays exact enough in floats however far the mesh is from the origin.
static void find_centres(struct clusters *clusters, const struct mesh *mesh, uint32_t *sizes) {
  memset(sizes, 0, clusters->count * sizeof *sizes);
  memset(clusters->centres, 0, clusters->count * sizeof(vec3));
  for (uint32_t v = 0; v < mesh->vertex_count; v++) {
    uint32_t owner = clusters->owners[v];
    glm_vec3_lerp(clusters->centres[owner], mesh->positions[v], 1 / (float)++sizes[owner],
                  clusters->centres[owner]);
  }
}

// A step of Lloyd's method, among neighbours only. No cluster loses its last vertex.
static void relax(struct clusters *clusters, const struct mesh *mesh, const struct adjacency *links,
                  uint32_t *sizes) {
  for (uint32_t v = 0; v < mesh->vertex_count; v++) {
    uint32_t own = clusters->owners[v], best = own;
    float least = glm_vec3_distance2(mesh->positions[v], clusters->centres[own]);
    for (uint32_t e = links->starts[v]; sizes[own] > 1 && e < links->starts[v + 1]; e++) {
      uint32_t other = clusters->owners[links->neighbours[e]];
      float distance = glm_vec3_distance2(mesh->positions[v], clusters->centres[other]);
      if (distance < least) {
        least = distance;
        best = other;
      }
    }
    sizes[own]--;
    sizes[best]++;
    clusters->owners[v] = best;
  }
}

void clusters_build(struct clusters *clusters, const struct mesh *mesh, uint32_t limit) {
  assert(limit > 0);
  struct adjacency links;
  adjacency_build(&links, MESH_TRIANGLES(mesh));
  *clusters = (struct clusters){allocate(mesh->vertex_count, sizeof(uint32_t))};
  double radius = 0.8 * sqrt(mesh_area(mesh) / limit);
  uint32_t before = UINT32_MAX;
  for (int tries = 0; tries < TRY_LIMIT; tries++) {
    sow(clusters, mesh, &links, (float)radius);
    // When a wider radius hardly helps, the count is that of the parts.
    if (clusters->count <= limit || (tries > 3 && clusters->count > 0.98 * before))
      break;
    before = clusters->count;
    radius *= CLAMPED(sqrt((double)clusters->count / limit), 1.03, 1.3);
  }
  clusters->centres = allocate(clusters->count, sizeof(vec3));
  uint32_t *sizes = allocate(clusters->count, sizeof *sizes);
  find_centres(clusters, mesh, sizes);
  for (int pass = 0; pass < RELAXING_PASSES; pass++) {
    relax(clusters, mesh, &links, sizes);
    find_centres(clusters, mesh, sizes);
  }
  free(sizes);
  adjacency_free(&links);
}
