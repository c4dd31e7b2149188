#include "sim/geometry/spread.h"

#include "protocol/support/memory.h"
#include "protocol/support/random.h"
#include "sim/geometry/precise.h"

enum { CANDIDATES_PER_POINT = 8 };

static void scatter(const struct mesh *mesh, struct mesh_hit *points, uint32_t count) {
  double step = mesh_area(mesh) / count, passed = 0;
  uint64_t random = 1;
  for (uint32_t i = 0, next = 0; i < count; i++) {
    while (!next || (next < mesh->triangle_count && passed < (i + 0.5) * step))
      passed += precise_length(precise_cross(mesh, next++)) / 2;
    float out = (float)sqrt(random_between(&random, 0, 1)),
          across = (float)random_between(&random, 0, 1);
    points[i] = (struct mesh_hit){
        next - 1, {1 - out, out * across, out * (1 - across)}, .distance = INFINITY};
    for (int k = 0; k < 3; k++)
      glm_vec3_muladds(mesh->positions[mesh->triangles[next - 1][k]], points[i].weights[k],
                       points[i].point);
  }
}

// Takes, again and again, the candidate that lies farthest from all that were taken.
void mesh_spread_points(const struct mesh *mesh, struct mesh_hit *points, uint32_t count) {
  uint32_t candidate_count = CANDIDATES_PER_POINT * count;
  struct mesh_hit *candidates = allocate(candidate_count, sizeof *candidates);
  scatter(mesh, candidates, candidate_count);
  const struct mesh_hit *farthest = candidates;
  for (uint32_t i = 0; i < count; i++) {
    points[i] = *farthest;
    farthest = candidates;
    for (struct mesh_hit *other = candidates; other < candidates + candidate_count; other++) {
      float squared = glm_vec3_distance2(other->point, points[i].point);
      other->distance = SMALLER(other->distance, squared);
      farthest = other->distance > farthest->distance ? other : farthest;
    }
  }
  free(candidates);
}
