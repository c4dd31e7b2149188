#include "sim/wave/footprint.h"

#include "protocol/support/memory.h"

// In radii. Beyond it the Gaussian is under one step of a 12-bit stream.
#define REACH 4.2f

void footprint_init(struct footprint *footprint, const struct lattice *lattice) {
  uint32_t count = lattice->laplacian.count;
  *footprint = (struct footprint){allocate(count + 1, sizeof(uint32_t)),
                                  allocate(count, sizeof(float)), 0, allocate(count, sizeof(bool))};
}

void footprint_free(struct footprint *footprint) {
  free(footprint->points);
  free(footprint->weights);
  free(footprint->seen);
}

void footprint_find(struct footprint *footprint, const struct lattice *lattice, struct spot spot,
                    const float *speed_shares) {
  const uint32_t *starts = lattice->laplacian.links.starts,
                 *neighbours = lattice->laplacian.links.neighbours;
  uint32_t *points = footprint->points, count = 1;
  bool *seen = footprint->seen;
  float per_square_radius = 1 / (spot.radius * spot.radius);
  points[0] = spot.start;
  seen[spot.start] = true;
  for (uint32_t i = 0; i < count; i++) {
    uint32_t point = points[i];
    float radii_squared =
        glm_vec3_distance2(lattice->points[point], spot.centre) * per_square_radius;
    float facing = glm_vec3_dot(lattice->normals[point], lattice->normals[spot.start]);
    facing = facing > -0.1f ? 1 : glm_smoothstep(-0.6f, -0.1f, facing);
    bool open = !speed_shares || speed_shares[point] > 0;
    bool inside = open && radii_squared < REACH * REACH && facing > 0;
    footprint->weights[i] = inside ? facing * expf(-radii_squared / 2) : 0;
    if (!inside && !(open && i == 0))
      continue;
    // Without a branch, which the processor could not foresee.
    for (uint32_t e = starts[point], end = starts[point + 1]; e < end; e++) {
      uint32_t neighbour = points[count] = neighbours[e];
      count += !seen[neighbour];
      seen[neighbour] = true;
    }
  }
  for (uint32_t i = 0; i < count; i++)
    seen[points[i]] = false;
  footprint->count = count;
}
