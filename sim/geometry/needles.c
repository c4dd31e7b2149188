#include "sim/geometry/needles.h"

#include "protocol/support/memory.h"
#include "sim/geometry/precise.h"

#include <string.h>

// As shares of the length that edges were refined to.
#define SHORT_EDGE 0.35f
#define LONGEST_NEW_EDGE 1.3f
#define FURTHEST_FROM_SURFACE 0.03f

#define LEAST_COSINE 0.9f // between a triangle's normals before and after
#define TOLERATED_SHARE 0.1
#define NONE UINT32_MAX
enum { RING_LIMIT = 32, PASS_LIMIT = 8 };

// Each vertex has a list of its corners, which count three to a triangle.
struct merger {
  struct mesh *mesh;
  uint32_t *firsts, *nexts;
  bool *dropped; // by triangle
  float longest;
};

struct ring {
  uint32_t corners[RING_LIMIT], neighbours[2 * RING_LIMIT];
  int corner_count, neighbour_count;
};

static uint32_t vertex_after(const struct mesh *mesh, uint32_t corner, uint32_t steps) {
  return mesh->triangles[corner / 3][(corner + steps) % 3];
}

static bool has_neighbour(const struct ring *ring, uint32_t vertex) {
  for (int i = 0; i < ring->neighbour_count; i++)
    if (ring->neighbours[i] == vertex)
      return true;
  return false;
}

static bool gather(const struct merger *merger, uint32_t vertex, struct ring *ring) {
  ring->corner_count = ring->neighbour_count = 0;
  for (uint32_t corner = merger->firsts[vertex]; corner != NONE; corner = merger->nexts[corner]) {
    if (merger->dropped[corner / 3])
      continue;
    if (ring->corner_count == RING_LIMIT)
      return false;
    ring->corners[ring->corner_count++] = corner;
    for (uint32_t steps = 1; steps < 3; steps++)
      if (!has_neighbour(ring, vertex_after(merger->mesh, corner, steps)))
        ring->neighbours[ring->neighbour_count++] = vertex_after(merger->mesh, corner, steps);
  }
  return true;
}

// The corner at `vertex` of the same triangle as `corner`, or NONE.
static uint32_t corner_at(const struct mesh *mesh, uint32_t corner, uint32_t vertex) {
  for (uint32_t k = 0; k < 3; k++)
    if (mesh->triangles[corner / 3][k] == vertex)
      return corner / 3 * 3 + k;
  return NONE;
}

static bool keeps_topology(const struct merger *merger, const struct ring *ring, uint32_t target) {
  struct ring other;
  if (!gather(merger, target, &other))
    return false;
  int shared_triangles = 0, shared_neighbours = 0;
  for (int i = 0; i < ring->corner_count; i++)
    shared_triangles += corner_at(merger->mesh, ring->corners[i], target) != NONE;
  for (int i = 0; i < ring->neighbour_count; i++)
    shared_neighbours += has_neighbour(&other, ring->neighbours[i]);
  int open_sides = ring->neighbour_count - ring->corner_count; // 1 on a border
  return shared_triangles == 2 - open_sides && shared_neighbours == shared_triangles &&
         ring->corner_count > shared_triangles && open_sides >= 0;
}

static bool keeps_shape(const struct merger *merger, uint32_t corner, uint32_t target) {
  const struct mesh *mesh = merger->mesh;
  float *to = mesh->positions[target];
  vec3 before, move, sides[2], after;
  precise_normal(mesh, corner / 3, before);
  glm_vec3_sub(to, mesh->positions[vertex_after(mesh, corner, 0)], move);
  for (uint32_t i = 0; i < 2; i++) {
    glm_vec3_sub(mesh->positions[vertex_after(mesh, corner, i + 1)], to, sides[i]);
    glm_vec3_divs(sides[i], merger->longest, sides[i]);
  }
  glm_vec3_cross(sides[0], sides[1], after);
  return fabsf(glm_vec3_dot(move, before)) <= FURTHEST_FROM_SURFACE * merger->longest &&
         fmaxf(glm_vec3_norm(sides[0]), glm_vec3_norm(sides[1])) <= LONGEST_NEW_EDGE &&
         glm_vec3_dot(before, after) > LEAST_COSINE * glm_vec3_norm(after) + 1e-4f;
}

// What the corner becomes at `target`: that of a vanishing triangle on its side of any seam.
static bool find_new_corner(const struct mesh *mesh, const struct ring *ring, uint32_t corner,
                            uint32_t target, struct corner *found) {
  struct corner *own = &mesh->corners[corner / 3][corner % 3];
  float best = LEAST_COSINE;
  for (int i = 0; i < ring->corner_count; i++) {
    uint32_t t = ring->corners[i] / 3, there = corner_at(mesh, ring->corners[i], target);
    struct corner *here = &mesh->corners[t][ring->corners[i] % 3];
    float cosine = glm_vec3_dot(own->normal, here->normal);
    if (there == NONE || cosine <= best ||
        mesh->triangle_materials[t] != mesh->triangle_materials[corner / 3] ||
        !glm_vec3_eqv_eps(own->color, here->color) || !glm_vec2_eqv_eps(own->uv, here->uv) ||
        !glm_vec2_eqv_eps(own->atlas_uv, here->atlas_uv))
      continue;
    best = cosine;
    *found = mesh->corners[t][there % 3];
    if (!glm_vec3_eqv_eps(own->normal, here->normal))
      glm_vec3_copy(own->normal, found->normal);
  }
  return best > LEAST_COSINE;
}

static bool merge(struct merger *merger, uint32_t vertex, const struct ring *ring,
                  uint32_t target) {
  struct mesh *mesh = merger->mesh;
  struct corner moved[RING_LIMIT];
  bool vanishes[RING_LIMIT];
  for (int i = 0; i < ring->corner_count; i++) {
    uint32_t corner = ring->corners[i];
    vanishes[i] = corner_at(mesh, corner, target) != NONE;
    if (!vanishes[i] && !(keeps_shape(merger, corner, target) &&
                          find_new_corner(mesh, ring, corner, target, &moved[i])))
      return false;
  }
  if (!keeps_topology(merger, ring, target))
    return false;
  for (int i = 0; i < ring->corner_count; i++) {
    uint32_t corner = ring->corners[i];
    merger->dropped[corner / 3] = vanishes[i];
    if (vanishes[i])
      continue;
    mesh->triangles[corner / 3][corner % 3] = target;
    mesh->corners[corner / 3][corner % 3] = moved[i];
    merger->nexts[corner] = merger->firsts[target];
    merger->firsts[target] = corner;
  }
  merger->firsts[vertex] = NONE;
  return true;
}

// Returns whether it has a short edge or, with `merging`, whether it was merged along one.
static bool visit(struct merger *merger, uint32_t vertex, bool merging) {
  struct ring ring;
  if (!gather(merger, vertex, &ring))
    return false;
  vec3 *positions = merger->mesh->positions;
  for (int i = 0; i < ring.neighbour_count; i++)
    if (glm_vec3_distance(positions[vertex], positions[ring.neighbours[i]]) <
            SHORT_EDGE * merger->longest &&
        (!merging || merge(merger, vertex, &ring, ring.neighbours[i])))
      return true;
  return false;
}

static uint32_t visit_all(struct merger *merger, uint32_t first, bool merging) {
  uint32_t count = 0;
  for (uint32_t v = first; v < merger->mesh->vertex_count; v++)
    count += visit(merger, v, merging);
  return count;
}

static void close_gaps(const struct merger *merger, uint32_t first_added) {
  struct mesh *mesh = merger->mesh;
  uint32_t *numbers = allocate(mesh->vertex_count, sizeof *numbers), vertices = 0, triangles = 0;
  for (uint32_t v = 0; v < mesh->vertex_count; v++) {
    if (v >= first_added && merger->firsts[v] == NONE)
      continue;
    glm_vec3_copy(mesh->positions[v], mesh->positions[vertices]);
    numbers[v] = vertices++;
  }
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    if (merger->dropped[t])
      continue;
    for (int k = 0; k < 3; k++)
      mesh->triangles[triangles][k] = numbers[mesh->triangles[t][k]];
    memmove(mesh->corners[triangles], mesh->corners[t], sizeof *mesh->corners);
    mesh->triangle_materials[triangles++] = mesh->triangle_materials[t];
  }
  mesh->vertex_count = vertices;
  mesh->triangle_count = triangles;
  free(numbers);
}

void mesh_merge_needles(struct mesh *mesh, uint32_t first_added, float longest) {
  struct merger merger = {mesh, allocate(mesh->vertex_count, sizeof(uint32_t)),
                          allocate(mesh->triangle_count, 3 * sizeof(uint32_t)),
                          allocate(mesh->triangle_count, sizeof(bool)), longest};
  memset(merger.firsts, 0xff, mesh->vertex_count * sizeof(uint32_t));
  for (uint32_t corner = 0; corner < 3 * mesh->triangle_count; corner++) {
    merger.nexts[corner] = merger.firsts[vertex_after(mesh, corner, 0)];
    merger.firsts[vertex_after(mesh, corner, 0)] = corner;
  }
  if (visit_all(&merger, first_added, false) > TOLERATED_SHARE * mesh->vertex_count) {
    for (int pass = 0; pass < PASS_LIMIT && visit_all(&merger, first_added, true);)
      pass++;
    close_gaps(&merger, first_added);
  }
  free(merger.firsts);
  free(merger.nexts);
  free(merger.dropped);
}
