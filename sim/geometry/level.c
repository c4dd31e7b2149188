#include "sim/geometry/level.h"

#include "protocol/support/memory.h"
#include "sim/geometry/sphere_math.h"

// Only a vertex this simple goes, and only if its triangles are not much larger than most.
enum { VALENCE_LIMIT = 10 };
#define LARGEST_STAR 1.5

static void find_spokes(struct level *level) {
  const struct mesh *mesh = &level->mesh;
  uint32_t *twins = mesh_twins(mesh), *any = allocate(mesh->vertex_count, sizeof *any);
  level->starts = allocate(mesh->vertex_count + 1, sizeof(uint32_t));
  level->spokes = allocate(mesh->triangle_count, 3 * sizeof(uint32_t));
  for (uint32_t edge = 0; edge < 3 * mesh->triangle_count; edge++)
    any[half_edge_start(mesh, edge)] = edge;
  for (uint32_t v = 0, count = 0; v < mesh->vertex_count; v++) {
    uint32_t edge = any[v];
    do {
      level->spokes[count++] = edge;
      edge = twins[half_edge_previous(edge)];
    } while (edge != any[v]);
    level->starts[v + 1] = count;
    level->largest_valence = LARGER(level->largest_valence, level_valence(level, v));
  }
  free(twins);
  free(any);
}

// Never quite 0.
static double area_between(const struct mesh *mesh, const uint32_t v[3]) {
  return triangle_shape(mesh->positions[v[0]], mesh->positions[v[1]], mesh->positions[v[2]], 1e-6)
      .area;
}

struct level *level_create(const struct mesh *mesh) {
  struct level *level = allocate(1, sizeof *level);
  level->mesh =
      (struct mesh){duplicate(mesh->positions, mesh->vertex_count, sizeof(vec3)),
                    duplicate(mesh->triangles, mesh->triangle_count, sizeof(uint32_t[3])),
                    .vertex_count = mesh->vertex_count, .triangle_count = mesh->triangle_count};
  level->shares = allocate(mesh->triangle_count, sizeof(float));
  double area = 0;
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    area += area_between(mesh, mesh->triangles[t]);
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    level->shares[t] = (float)(area_between(mesh, mesh->triangles[t]) / area);
  find_spokes(level);
  return level;
}

// The edges that a round has made so far, listed under their lower vertex. Entry 0 ends a list.
struct new_edges {
  uint32_t *latest;
  struct {
    uint32_t higher, earlier;
  } * entries;
  uint32_t count;
};

static bool are_joined(const struct level *level, const struct new_edges *made, uint32_t a,
                       uint32_t b) {
  for (uint32_t at = made->latest[SMALLER(a, b)]; at; at = made->entries[at].earlier)
    if (made->entries[at].higher == LARGER(a, b))
      return true;
  uint32_t simpler = level_valence(level, a) < level_valence(level, b) ? a : b;
  for (uint32_t i = 0; i < level_valence(level, simpler); i++)
    if (level_neighbour(level, simpler, i) == a + b - simpler)
      return true;
  return false;
}

// How badly shaped the fan from ring[0] is. Infinite if it would double an edge.
static double fan_cost(const struct level *level, const struct new_edges *made,
                       const uint32_t *ring, uint32_t count, struct precise normal) {
  vec3 *positions = level->mesh.positions;
  double cost = 0;
  for (uint32_t i = 1; i + 1 < count; i++) {
    if (i > 1 && are_joined(level, made, ring[0], ring[i]))
      return INFINITY;
    struct precise a = precise_between(positions[ring[0]], positions[ring[i]]),
                   b = precise_between(positions[ring[0]], positions[ring[i + 1]]);
    double sides = precise_dot(a, a) + precise_dot(b, b) - precise_dot(a, b) + 1e-60;
    cost += sides / fmax(precise_dot(precise_product(a, b), normal), 1e-3 * sides);
  }
  return cost;
}

// Replaces the vertex's triangles by the best fan from one of its neighbours, if there is any.
static void merge(struct level *level, struct new_edges *made, uint32_t vertex, double share) {
  uint32_t count = level_valence(level, vertex), twice_round[2 * VALENCE_LIMIT] = {0};
  struct precise normal = {1e-60};
  for (uint32_t i = 0; i < count; i++) {
    twice_round[i] = twice_round[count + i] = level_neighbour(level, vertex, i);
    normal = precise_plus(
        normal, 1, precise_cross(&level->mesh, level->spokes[level->starts[vertex] + i] / 3));
  }
  const uint32_t *ring = NULL;
  double least = INFINITY, area = 0;
  for (uint32_t i = 0; i < count; i++) {
    double cost = fan_cost(level, made, twice_round + i, count, precise_unit(normal));
    ring = cost < least ? twice_round + i : ring;
    least = fmin(least, cost);
  }
  if (!ring)
    return;
  level->merged_into[vertex] = ring[0];
  struct mesh *mesh = &level->coarser->mesh;
  uint32_t first = mesh->triangle_count;
  for (uint32_t i = 1; i + 1 < count; i++) {
    uint32_t *corners = mesh->triangles[mesh->triangle_count++];
    for (uint32_t k = 0; k < 3; k++)
      corners[k] = ring[k ? i + k - 1 : 0];
    area += area_between(&level->mesh, corners);
    uint32_t *latest = &made->latest[SMALLER(ring[0], ring[i])];
    made->entries[++made->count].higher = LARGER(ring[0], ring[i]);
    made->entries[made->count].earlier = *latest;
    *latest = made->count;
  }
  for (uint32_t t = first; t < mesh->triangle_count; t++)
    level->coarser->shares[t] =
        (float)(share * area_between(&level->mesh, mesh->triangles[t]) / area);
}

static void merge_some(struct level *level) {
  uint32_t count = level->mesh.vertex_count, left = count;
  struct new_edges made = {allocate(count, sizeof(uint32_t)),
                           allocate(level->mesh.triangle_count + 1, sizeof *made.entries)};
  for (uint32_t v = 0; v < count; v++)
    level->merged_into[v] = v;
  // Among a few vertices, none may be small.
  double largest = count > 30 ? LARGEST_STAR * 3 / count : INFINITY;
  for (uint32_t v = 0; v < count && left > 4; v++) {
    bool can_go = level_valence(level, v) <= VALENCE_LIMIT;
    double share = 0;
    for (uint32_t i = 0; can_go && i < level_valence(level, v); i++) {
      uint32_t neighbour = level_neighbour(level, v, i);
      can_go = level->merged_into[neighbour] == neighbour;
      share += level->shares[level->spokes[level->starts[v] + i] / 3];
    }
    if (can_go && share <= largest)
      merge(level, &made, v, share);
    left -= level->merged_into[v] != v;
  }
  free(made.latest);
  free(made.entries);
}

static void keep_the_rest(const struct level *level) {
  struct mesh *mesh = &level->coarser->mesh;
  for (uint32_t t = 0; t < level->mesh.triangle_count; t++) {
    bool stays = true;
    for (int k = 0; k < 3; k++) {
      uint32_t v = level->mesh.triangles[t][k];
      stays &= level->merged_into[v] == v;
    }
    for (int k = 0; stays && k < 3; k++)
      mesh->triangles[mesh->triangle_count][k] = level->mesh.triangles[t][k];
    if (stays)
      level->coarser->shares[mesh->triangle_count++] = level->shares[t];
  }
  uint32_t *numbers = allocate(level->mesh.vertex_count, sizeof *numbers);
  for (uint32_t v = 0; v < level->mesh.vertex_count; v++) {
    numbers[v] = mesh->vertex_count;
    if (level->merged_into[v] == v)
      glm_vec3_copy(level->mesh.positions[v], mesh->positions[mesh->vertex_count++]);
  }
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    for (int k = 0; k < 3; k++)
      mesh->triangles[t][k] = numbers[mesh->triangles[t][k]];
  free(numbers);
}

struct level *level_coarsen(struct level *level) {
  const struct mesh *mesh = &level->mesh;
  struct level *coarser = level->coarser = allocate(1, sizeof *coarser);
  *coarser = (struct level){{allocate(mesh->vertex_count, sizeof(vec3)),
                             allocate(mesh->triangle_count, sizeof(uint32_t[3]))},
                            allocate(mesh->triangle_count, sizeof(float)),
                            .finer = level};
  level->merged_into = allocate(mesh->vertex_count, sizeof(uint32_t));
  merge_some(level);
  keep_the_rest(level);
  find_spokes(coarser);
  return coarser->mesh.vertex_count < mesh->vertex_count ? coarser : NULL;
}

void level_free(struct level *level) {
  for (struct level *coarser; level; level = coarser) {
    coarser = level->coarser;
    mesh_free(&level->mesh);
    free(level->shares);
    free(level->starts);
    free(level->spokes);
    free(level->merged_into);
    free(level);
  }
}
