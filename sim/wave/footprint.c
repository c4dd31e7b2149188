#include "sim/wave/footprint.h"

#include "protocol/support/memory.h"

// In radii. Beyond it the Gaussian is under one step of a 12-bit stream.
#define REACH 4.2f

void footprint_init(struct footprint *footprint, const struct lattice *lattice) {
  uint32_t count = lattice->laplacian.count;
  *footprint = (struct footprint){allocate(count, sizeof(uint32_t)), allocate(count, sizeof(float)),
                                  0, allocate(count, sizeof(bool))};
}

void footprint_free(struct footprint *footprint) {
  free(footprint->points);
  free(footprint->weights);
  free(footprint->seen);
}

void footprint_find(struct footprint *footprint, const struct lattice *lattice, uint32_t start,
                    const vec3 centre, float radius) {
  const struct adjacency *links = &lattice->laplacian.links;
  footprint->points[0] = start;
  footprint->seen[start] = true;
  footprint->count = 1;
  for (uint32_t i = 0; i < footprint->count; i++) {
    uint32_t point = footprint->points[i];
    float radii_squared =
        glm_vec3_distance2(lattice->points[point], (float *)centre) / (radius * radius);
    float facing = glm_smoothstep(-0.6f, -0.1f,
                                  glm_vec3_dot(lattice->normals[point], lattice->normals[start]));
    bool inside = radii_squared < REACH * REACH && facing > 0;
    footprint->weights[i] = inside ? facing * expf(-radii_squared / 2) : 0;
    for (uint32_t e = links->starts[point]; (inside || i == 0) && e < links->starts[point + 1];
         e++) {
      uint32_t neighbour = links->neighbours[e];
      if (!footprint->seen[neighbour])
        footprint->points[footprint->count++] = neighbour;
      footprint->seen[neighbour] = true;
    }
  }
  for (uint32_t i = 0; i < footprint->count; i++)
    footprint->seen[footprint->points[i]] = false;
}
