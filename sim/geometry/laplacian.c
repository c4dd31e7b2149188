#include "sim/geometry/laplacian.h"

#include "protocol/support/memory.h"
#include "sim/geometry/topology.h"

#include <string.h>

// Only the two ends of a needle are ever linked more stiffly. They move as one either way, and
// the surplus would only shorten the time step.
#define STIFFEST_LINK 50.0f

// A triangulation known by its edge lengths alone. All arrays are by half-edge.
struct intrinsic {
  uint32_t *origins, *twins;
  double *lengths;
};

// Of the angle that faces the half-edge.
static double cotangent(const struct intrinsic *mesh, uint32_t edge) {
  double a = mesh->lengths[edge], b = mesh->lengths[half_edge_next(edge)],
         c = mesh->lengths[half_edge_previous(edge)];
  double heron = (a + b + c) * (b + c - a) * (a + c - b) * (a + b - c);
  return (b * b + c * c - a * a) / sqrt(fmax(heron, 1e-24 * pow(a + b + c, 4)));
}

static void set_edge(struct intrinsic *mesh, uint32_t edge, uint32_t origin, uint32_t twin,
                     double length) {
  mesh->origins[edge] = origin;
  mesh->lengths[edge] = length;
  mesh->twins[edge] = twin;
  if (twin != NO_TWIN)
    mesh->twins[twin] = edge;
}

// Swaps the diagonal ab of the quadrilateral a, d, b, c for cd, if that is nearer to Delaunay.
static bool flip(struct intrinsic *mesh, uint32_t ab) {
  uint32_t ba = mesh->twins[ab];
  if (ba == NO_TWIN || cotangent(mesh, ab) + cotangent(mesh, ba) >= -1e-6)
    return false;
  // Each outer half-edge moves into the slot of the next one round the quadrilateral.
  uint32_t bc = half_edge_next(ab), ca = half_edge_previous(ab);
  uint32_t ad = half_edge_next(ba), db = half_edge_previous(ba);
  const uint32_t from[4] = {ca, ad, db, bc}, to[4] = {bc, ca, ad, db};
  uint32_t origins[4], twins[4];
  double lengths[4];
  for (int i = 0; i < 4; i++) {
    origins[i] = mesh->origins[from[i]];
    twins[i] = mesh->twins[from[i]];
    lengths[i] = mesh->lengths[from[i]];
    if (twins[i] / 3 == ab / 3 || twins[i] / 3 == ba / 3)
      return false;
  }
  if (origins[0] == origins[2])
    return false;
  double angle_at_a = atan2(1, cotangent(mesh, bc)) + atan2(1, cotangent(mesh, db));
  double diagonal = hypot(lengths[0] - lengths[1] * cos(angle_at_a), lengths[1] * sin(angle_at_a));
  for (int i = 0; i < 4; i++)
    set_edge(mesh, to[i], origins[i], twins[i], lengths[i]);
  set_edge(mesh, ab, origins[2], ba, diagonal);
  set_edge(mesh, ba, origins[0], ab, diagonal);
  return true;
}

static void flip_to_delaunay(struct intrinsic *mesh, uint32_t edge_count) {
  enum { SWEEP_LIMIT = 50 };
  uint8_t *settled = allocate(edge_count / 3, 1);
  bool flipped = true;
  for (int sweep = 0; flipped && sweep < SWEEP_LIMIT; sweep++) {
    flipped = false;
    for (uint32_t t = 0; t < edge_count / 3; t++) {
      if (settled[t])
        continue;
      settled[t] = true;
      for (uint32_t edge = 3 * t; edge < 3 * t + 3; edge++) {
        if (flip(mesh, edge)) {
          settled[t] = settled[mesh->twins[edge] / 3] = false;
          flipped = true;
        }
      }
    }
  }
  free(settled);
}

// A vertex's area is that of its Voronoi cell, which makes the operator exact for |x|².
static void weigh_links(struct laplacian *laplacian, const struct intrinsic *mesh,
                        uint32_t edge_count) {
  const struct adjacency *links = &laplacian->links;
  uint32_t link_count = links->starts[laplacian->count];
  float *squared_lengths = allocate(link_count, sizeof(float));
  for (uint32_t edge = 0; edge < edge_count; edge++) {
    uint32_t a = mesh->origins[edge], b = mesh->origins[half_edge_next(edge)];
    const uint32_t both_ways[2] = {adjacency_find(links, a, b), adjacency_find(links, b, a)};
    for (int i = 0; i < 2; i++) {
      laplacian->weights[both_ways[i]] += (float)(cotangent(mesh, edge) / 2);
      squared_lengths[both_ways[i]] = (float)(mesh->lengths[edge] * mesh->lengths[edge]);
    }
  }
  for (uint32_t v = 0; v < laplacian->count; v++) {
    for (uint32_t e = links->starts[v]; e < links->starts[v + 1]; e++) {
      laplacian->weights[e] = CLAMPED(laplacian->weights[e], 0, STIFFEST_LINK);
      laplacian->areas[v] += laplacian->weights[e] * squared_lengths[e] / 4;
    }
  }
  free(squared_lengths);
}

void laplacian_build(struct laplacian *laplacian, const struct mesh *mesh) {
  uint32_t edge_count = 3 * mesh->triangle_count;
  struct intrinsic intrinsic = {duplicate(mesh->triangles, edge_count, sizeof(uint32_t)),
                                mesh_twins(mesh), allocate(edge_count, sizeof(double))};
  for (uint32_t edge = 0; edge < edge_count; edge++) {
    const float *a = mesh->positions[intrinsic.origins[edge]];
    const float *b = mesh->positions[intrinsic.origins[half_edge_next(edge)]];
    double x = (double)a[0] - b[0], y = (double)a[1] - b[1], z = (double)a[2] - b[2];
    intrinsic.lengths[edge] = fmax(sqrt(x * x + y * y + z * z), 1e-15);
  }
  flip_to_delaunay(&intrinsic, edge_count);

  laplacian->count = mesh->vertex_count;
  adjacency_build(&laplacian->links, (const uint32_t(*)[3])intrinsic.origins, mesh->triangle_count,
                  mesh->vertex_count);
  laplacian->weights = allocate(laplacian->links.starts[laplacian->count], sizeof(float));
  laplacian->areas = allocate(laplacian->count, sizeof(float));
  weigh_links(laplacian, &intrinsic, edge_count);
  free(intrinsic.origins);
  free(intrinsic.twins);
  free(intrinsic.lengths);
}

void laplacian_free(struct laplacian *laplacian) {
  adjacency_free(&laplacian->links);
  free(laplacian->weights);
  free(laplacian->areas);
  *laplacian = (struct laplacian){0};
}

void laplacian_append(struct laplacian *laplacian, const struct laplacian *other) {
  struct adjacency *links = &laplacian->links;
  uint32_t first = laplacian->count, first_link = first ? links->starts[first] : 0;
  uint32_t added_links = other->links.starts[other->count];
  laplacian->count += other->count;
  links->starts = reallocate(links->starts, laplacian->count + 1, sizeof(uint32_t));
  links->neighbours = reallocate(links->neighbours, first_link + added_links, sizeof(uint32_t));
  laplacian->weights = reallocate(laplacian->weights, first_link + added_links, sizeof(float));
  laplacian->areas = reallocate(laplacian->areas, laplacian->count, sizeof(float));
  for (uint32_t v = 0; v <= other->count; v++)
    links->starts[first + v] = first_link + other->links.starts[v];
  for (uint32_t e = 0; e < added_links; e++)
    links->neighbours[first_link + e] = first + other->links.neighbours[e];
  memcpy(laplacian->weights + first_link, other->weights, added_links * sizeof(float));
  memcpy(laplacian->areas + first, other->areas, other->count * sizeof(float));
}
