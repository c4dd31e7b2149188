#include "sim/geometry/clean.h"

#include "protocol/support/memory.h"
#include "sim/geometry/precise.h"
#include "sim/geometry/topology.h"

enum winding { UNSEEN, AS_SEED, AGAINST_SEED };

// The triangles that can be reached from a seed across edges that join exactly two.
struct part {
  uint32_t *triangles;
  uint32_t count;
  bool closed;
};

static void gather_part(const struct mesh *mesh, const uint32_t *rings, uint32_t seed,
                        uint8_t *windings, struct part *part) {
  part->triangles[0] = seed;
  part->count = 1;
  part->closed = true;
  windings[seed] = AS_SEED;
  for (uint32_t i = 0; i < part->count; i++) {
    uint32_t triangle = part->triangles[i];
    for (uint32_t edge = triangle * 3; edge < triangle * 3 + 3; edge++) {
      uint32_t other = rings[edge];
      if (other == edge || rings[other] != edge) {
        part->closed = false;
      } else if (windings[other / 3] == UNSEEN) {
        bool agrees = half_edge_start(mesh, edge) != half_edge_start(mesh, other);
        windings[other / 3] = agrees == (windings[triangle] == AS_SEED) ? AS_SEED : AGAINST_SEED;
        part->triangles[part->count++] = other / 3;
      }
    }
  }
}

// A closed part votes by signed volume, and an open one by area.
static enum winding wrong_winding(const struct mesh *mesh, const struct part *part,
                                  const uint8_t *windings) {
  const float *origin = mesh->positions[mesh->triangles[part->triangles[0]][0]];
  double vote = 0;
  for (uint32_t i = 0; i < part->count; i++) {
    uint32_t triangle = part->triangles[i];
    struct precise cross = precise_cross(mesh, triangle);
    struct precise offset = precise_between(origin, mesh->positions[mesh->triangles[triangle][0]]);
    double weight = part->closed ? precise_dot(offset, cross) : precise_length(cross);
    vote += windings[triangle] == AS_SEED ? weight : -weight;
  }
  return vote >= 0 ? AGAINST_SEED : AS_SEED;
}

static void turn_over(struct mesh *mesh, uint32_t triangle) {
  uint32_t vertex = mesh->triangles[triangle][1];
  mesh->triangles[triangle][1] = mesh->triangles[triangle][2];
  mesh->triangles[triangle][2] = vertex;
  struct corner corner = mesh->corners[triangle][1];
  mesh->corners[triangle][1] = mesh->corners[triangle][2];
  mesh->corners[triangle][2] = corner;
}

void mesh_orient(struct mesh *mesh) {
  uint32_t *rings = mesh_edge_rings(mesh);
  uint8_t *windings = allocate(mesh->triangle_count, sizeof *windings);
  struct part part = {.triangles = allocate(mesh->triangle_count, sizeof *part.triangles)};
  for (uint32_t seed = 0; seed < mesh->triangle_count; seed++) {
    if (windings[seed] != UNSEEN)
      continue;
    gather_part(mesh, rings, seed, windings, &part);
    enum winding wrong = wrong_winding(mesh, &part, windings);
    for (uint32_t i = 0; i < part.count; i++)
      if (windings[part.triangles[i]] == wrong)
        turn_over(mesh, part.triangles[i]);
  }
  free(part.triangles);
  free(windings);
  free(rings);
}
