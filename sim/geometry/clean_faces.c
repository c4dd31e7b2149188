#include "sim/geometry/clean_faces.h"

#include "protocol/support/memory.h"
#include "protocol/support/random.h"
#include "sim/geometry/precise.h"
#include "sim/geometry/topology.h"

#include <string.h>

enum { MENDING_PASSES = 8 };

static void keep_faces(struct mesh *mesh, const bool *keep) {
  uint32_t count = 0;
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    if (keep[t] && count != t) {
      memcpy(mesh->triangles[count], mesh->triangles[t], sizeof *mesh->triangles);
      memcpy(mesh->corners[count], mesh->corners[t], sizeof *mesh->corners);
      mesh->triangle_materials[count] = mesh->triangle_materials[t];
    }
    count += keep[t];
  }
  mesh->triangle_count = count;
}

struct vertex_set {
  uint32_t low, middle, high;
};

static struct vertex_set vertices_of(const struct mesh *mesh, uint32_t triangle) {
  const uint32_t *v = mesh->triangles[triangle];
  uint32_t low = SMALLER(v[0], SMALLER(v[1], v[2])), high = LARGER(v[0], LARGER(v[1], v[2]));
  return (struct vertex_set){low, v[0] ^ v[1] ^ v[2] ^ low ^ high, high};
}

static uint64_t hash_of(struct vertex_set set) {
  uint64_t state = (uint64_t)set.low << 32 | set.middle;
  state = random_bits(&state) + set.high;
  return random_bits(&state);
}

static void drop_collapsed_and_repeated(struct mesh *mesh) {
  size_t slot_count = (size_t)mesh->triangle_count * 2 + 1;
  struct vertex_set *seen = allocate(slot_count, sizeof *seen); // `high` is 0 in a free slot
  bool *keep = allocate(mesh->triangle_count, sizeof *keep);
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    struct vertex_set set = vertices_of(mesh, t);
    if (set.low == set.middle || set.middle == set.high)
      continue;
    size_t slot = hash_of(set) % slot_count;
    while (seen[slot].high && memcmp(&seen[slot], &set, sizeof set) != 0)
      slot = (slot + 1) % slot_count;
    keep[t] = !seen[slot].high;
    seen[slot] = set;
  }
  keep_faces(mesh, keep);
  free(keep);
  free(seen);
}

static double side_length(const struct mesh *mesh, uint32_t edge) {
  return precise_length(precise_side(mesh, edge / 3, edge % 3));
}

static uint32_t longest_side(const struct mesh *mesh, uint32_t triangle) {
  uint32_t longest = triangle * 3;
  for (uint32_t edge = longest + 1; edge < triangle * 3 + 3; edge++)
    if (side_length(mesh, edge) > side_length(mesh, longest))
      longest = edge;
  return longest;
}

// Returns whether all of them are.
static bool find_thick_faces(const struct mesh *mesh, double tolerance, bool *thick) {
  bool all = true;
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    double base = side_length(mesh, longest_side(mesh, t));
    thick[t] = precise_length(precise_cross(mesh, t)) > tolerance * base;
    all &= thick[t];
  }
  return all;
}

static struct corner blend(struct corner from, struct corner to, float share) {
  glm_vec3_lerp(from.normal, to.normal, share, from.normal);
  glm_vec3_lerp(from.color, to.color, share, from.color);
  glm_vec2_lerp(from.uv, to.uv, share, from.uv);
  glm_vec2_lerp(from.atlas_uv, to.atlas_uv, share, from.atlas_uv);
  return from;
}

// The sliver's third vertex lies on `edge`. The triangle across it is cut in two at that vertex,
// and one half takes the sliver's place.
static void absorb_sliver(struct mesh *mesh, uint32_t edge, uint32_t twin) {
  uint32_t sliver = edge / 3, neighbour = twin / 3, from = twin % 3, to = (from + 1) % 3;
  uint32_t middle = half_edge_start(mesh, half_edge_previous(edge));
  struct corner cut = blend(mesh->corners[neighbour][from], mesh->corners[neighbour][to],
                            side_length(mesh, half_edge_next(edge)) / side_length(mesh, edge));
  memcpy(mesh->triangles[sliver], mesh->triangles[neighbour], sizeof *mesh->triangles);
  memcpy(mesh->corners[sliver], mesh->corners[neighbour], sizeof *mesh->corners);
  mesh->triangle_materials[sliver] = mesh->triangle_materials[neighbour];
  mesh->triangles[sliver][from] = mesh->triangles[neighbour][to] = middle;
  mesh->corners[sliver][from] = mesh->corners[neighbour][to] = cut;
}

// Returns whether it changed anything.
static bool absorb_slivers(struct mesh *mesh, const bool *thick) {
  uint32_t *twins = mesh_twins(mesh);
  bool *changed = allocate(mesh->triangle_count, sizeof *changed), any = false;
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    if (thick[t])
      continue;
    uint32_t edge = longest_side(mesh, t), twin = twins[edge];
    if (twin != NO_TWIN && thick[twin / 3] && !changed[twin / 3]) {
      absorb_sliver(mesh, edge, twin);
      changed[twin / 3] = any = true;
    }
  }
  free(changed);
  free(twins);
  return any;
}

void mesh_drop_bad_faces(struct mesh *mesh, double tolerance) {
  bool *thick = allocate(mesh->triangle_count, sizeof *thick);
  for (int pass = 0;; pass++) {
    drop_collapsed_and_repeated(mesh);
    if (find_thick_faces(mesh, tolerance, thick) || pass == MENDING_PASSES ||
        !absorb_slivers(mesh, thick))
      break;
  }
  keep_faces(mesh, thick);
  free(thick);
}
