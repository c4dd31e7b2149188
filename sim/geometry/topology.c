#include "sim/geometry/topology.h"

#include "sim/geometry/groups.h"

#include <string.h>

#define NONE UINT32_MAX

static uint32_t lower_end(const struct mesh *mesh, uint32_t edge) {
  return SMALLER(half_edge_start(mesh, edge), half_edge_start(mesh, half_edge_next(edge)));
}

static uint32_t higher_end(const struct mesh *mesh, uint32_t edge) {
  return LARGER(half_edge_start(mesh, edge), half_edge_start(mesh, half_edge_next(edge)));
}

static uint32_t *allocate_unset(uint32_t count) {
  return memset(allocate(count, sizeof(uint32_t)), 0xff, count * sizeof(uint32_t));
}

// Lists half-edges under their lower vertex, then matches each list by higher vertex. That takes
// linear time however many edges meet at a vertex.
uint32_t *mesh_edge_rings(const struct mesh *mesh) {
  uint32_t edge_count = mesh->triangle_count * 3;
  uint32_t *links = allocate(edge_count, sizeof *links); // lists at first, rings in the end
  uint32_t *first_from = allocate_unset(mesh->vertex_count);
  uint32_t *latest_to = allocate_unset(mesh->vertex_count);
  for (uint32_t edge = 0; edge < edge_count; edge++) {
    links[edge] = first_from[lower_end(mesh, edge)];
    first_from[lower_end(mesh, edge)] = edge;
  }
  for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
    for (uint32_t edge = first_from[vertex], next; edge != NONE; edge = next) {
      next = links[edge];
      uint32_t *match = &latest_to[higher_end(mesh, edge)];
      if (*match != NONE && lower_end(mesh, *match) == vertex) {
        links[edge] = links[*match];
        links[*match] = edge;
      } else {
        links[edge] = *match = edge;
      }
    }
  }
  free(first_from);
  free(latest_to);
  return links;
}

static bool has_twin(const struct mesh *mesh, const uint32_t *rings, uint32_t edge) {
  uint32_t other = rings[edge];
  return rings[other] == edge && half_edge_start(mesh, other) != half_edge_start(mesh, edge);
}

uint32_t *mesh_twins(const struct mesh *mesh) {
  uint32_t *rings = mesh_edge_rings(mesh);
  uint32_t *twins = allocate(mesh->triangle_count * 3, sizeof *twins);
  for (uint32_t edge = 0; edge < mesh->triangle_count * 3; edge++)
    twins[edge] = has_twin(mesh, rings, edge) ? rings[edge] : NO_TWIN;
  free(rings);
  return twins;
}

static uint32_t count_parts(const struct mesh *mesh, const uint32_t *rings) {
  uint32_t *parts = groups_create(mesh->triangle_count), count = 0;
  for (uint32_t edge = 0; edge < mesh->triangle_count * 3; edge++)
    groups_join(parts, edge / 3, rings[edge] / 3);
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    count += parts[t] == t;
  free(parts);
  return count;
}

// Groups the corners that reach each other around their vertex, across edges.
static uint32_t *find_fans(const struct mesh *mesh, const uint32_t *rings) {
  uint32_t *fans = groups_create(mesh->triangle_count * 3);
  for (uint32_t edge = 0; edge < mesh->triangle_count * 3; edge++) {
    uint32_t other = rings[edge];
    bool same_way = half_edge_start(mesh, edge) == half_edge_start(mesh, other);
    groups_join(fans, edge, same_way ? other : half_edge_next(other));
    groups_join(fans, half_edge_next(edge), same_way ? half_edge_next(other) : other);
  }
  return fans;
}

// Strings fans together along border edges, which uses them up.
static uint32_t count_holes(uint32_t edge_count, const uint32_t *rings, uint32_t *fans) {
  for (uint32_t edge = 0; edge < edge_count; edge++)
    if (rings[edge] == edge)
      groups_join(fans, edge, half_edge_next(edge));
  bool *counted = allocate(edge_count, sizeof *counted);
  uint32_t holes = 0;
  for (uint32_t edge = 0; edge < edge_count; edge++) {
    if (rings[edge] == edge) {
      uint32_t loop = groups_find(fans, edge);
      holes += !counted[loop];
      counted[loop] = true;
    }
  }
  free(counted);
  return holes;
}

struct topology mesh_topology(const struct mesh *mesh) {
  uint32_t edge_count = mesh->triangle_count * 3;
  uint32_t *rings = mesh_edge_rings(mesh), *fans = find_fans(mesh, rings);
  struct topology topology = {.parts = count_parts(mesh, rings), .manifold = true};
  bool *has_fan = allocate(mesh->vertex_count, sizeof *has_fan), oriented = true;
  int64_t euler = mesh->triangle_count;
  for (uint32_t edge = 0; edge < edge_count; edge++) {
    topology.manifold &= rings[rings[edge]] == edge;
    oriented &= rings[edge] == edge || has_twin(mesh, rings, edge);
    euler -= rings[edge] >= edge;
    if (fans[edge] == edge) {
      topology.manifold &= !has_fan[half_edge_start(mesh, edge)];
      has_fan[half_edge_start(mesh, edge)] = true;
      euler++;
    }
  }
  topology.holes = count_holes(edge_count, rings, fans);
  topology.closed = edge_count && !topology.holes;
  topology.genus = edge_count && topology.manifold && oriented
                       ? (int)((2 * (int64_t)topology.parts - topology.holes - euler) / 2)
                       : -1;
  free(has_fan);
  free(fans);
  free(rings);
  return topology;
}
