// Each vertex's neighbours.
#pragma once

#include "sim/geometry/mesh.h"

// The neighbours of v are neighbours[starts[v]] up to neighbours[starts[v + 1]], in rising order.
struct adjacency {
  uint32_t *starts, *neighbours;
};

void adjacency_build(struct adjacency *adjacency, const uint32_t (*triangles)[3],
                     uint32_t triangle_count, uint32_t vertex_count);
void adjacency_free(struct adjacency *adjacency);

// The index into `neighbours` of the edge from `from` to `to`, which must exist.
uint32_t adjacency_find(const struct adjacency *adjacency, uint32_t from, uint32_t to);

#define MESH_TRIANGLES(mesh) \
  (const uint32_t(*)[3])(mesh)->triangles, (mesh)->triangle_count, (mesh)->vertex_count
