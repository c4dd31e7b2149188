#include "sim/geometry/bvh.h"

#include "protocol/support/memory.h"

// Halving at the median keeps the depth under 32 for any mesh.
enum { LEAF_SIZE = 4, STACK_SIZE = 64 };

// An inner node's first child follows it, and `first` is its second.
struct bvh_node {
  vec3 low, high;
  uint32_t first, count;
};

// Rearranges `items` so that the first `middle` have the smallest centres along `axis`.
static void split_at(uint32_t *items, int64_t count, int64_t middle, vec3 *centres, int axis) {
  for (int64_t left = 0, right = count - 1; left < right;) {
    float pivot = centres[items[(left + right) / 2]][axis];
    int64_t i = left, j = right;
    while (i <= j) {
      while (centres[items[i]][axis] < pivot)
        i++;
      while (centres[items[j]][axis] > pivot)
        j--;
      if (i <= j) {
        uint32_t item = items[i];
        items[i++] = items[j];
        items[j--] = item;
      }
    }
    if (j < middle)
      left = i;
    if (middle < i)
      right = j;
  }
}

static int widest_axis(const uint32_t *items, uint32_t count, vec3 *centres) {
  vec3 low = {FLT_MAX, FLT_MAX, FLT_MAX}, high = {-FLT_MAX, -FLT_MAX, -FLT_MAX};
  for (uint32_t i = 0; i < count; i++) {
    glm_vec3_minv(low, centres[items[i]], low);
    glm_vec3_maxv(high, centres[items[i]], high);
  }
  glm_vec3_sub(high, low, high);
  return high[0] >= high[1] && high[0] >= high[2] ? 0 : high[1] >= high[2] ? 1 : 2;
}

static uint32_t build_node(struct bvh *bvh, vec3 *centres, uint32_t first, uint32_t count) {
  uint32_t index = bvh->node_count++, *items = bvh->triangles + first;
  struct bvh_node *node = &bvh->nodes[index];
  if (count > LEAF_SIZE) {
    split_at(items, count, count / 2, centres, widest_axis(items, count, centres));
    build_node(bvh, centres, first, count / 2);
    node->first = build_node(bvh, centres, first + count / 2, count - count / 2);
    glm_vec3_minv(node[1].low, bvh->nodes[node->first].low, node->low);
    glm_vec3_maxv(node[1].high, bvh->nodes[node->first].high, node->high);
    return index;
  }
  *node =
      (struct bvh_node){{FLT_MAX, FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX, -FLT_MAX}, first, count};
  for (uint32_t i = 0; i < 3 * count; i++) {
    float *position = bvh->mesh->positions[bvh->mesh->triangles[items[i / 3]][i % 3]];
    glm_vec3_minv(node->low, position, node->low);
    glm_vec3_maxv(node->high, position, node->high);
  }
  return index;
}

void bvh_build(struct bvh *bvh, const struct mesh *mesh) {
  uint32_t count = mesh->triangle_count;
  *bvh = (struct bvh){mesh, allocate(count, sizeof *bvh->nodes), allocate(count, sizeof(uint32_t))};
  vec3 *centres = allocate(count, sizeof(vec3));
  for (uint32_t t = 0; t < count; t++) {
    bvh->triangles[t] = t;
    for (int k = 0; k < 3; k++)
      glm_vec3_add(centres[t], mesh->positions[mesh->triangles[t][k]], centres[t]);
  }
  if (count)
    build_node(bvh, centres, 0, count);
  free(centres);
}

void bvh_free(struct bvh *bvh) {
  free(bvh->nodes);
  free(bvh->triangles);
  *bvh = (struct bvh){0};
}

// A ray when `direction` is set, else a point.
struct query {
  float *origin, *direction;
};

static float distance_to_box(const struct query *query, const struct bvh_node *node) {
  float entry = 0, exit = INFINITY, squared = 0;
  for (int axis = 0; axis < 3; axis++) {
    float below = node->low[axis] - query->origin[axis],
          above = node->high[axis] - query->origin[axis];
    float gap = LARGER(LARGER(below, -above), 0);
    squared += gap * gap;
    if (query->direction && query->direction[axis] != 0) {
      float a = below / query->direction[axis], b = above / query->direction[axis];
      entry = LARGER(entry, SMALLER(a, b));
      exit = SMALLER(exit, LARGER(a, b));
    } else if (gap > 0) {
      exit = -1;
    }
  }
  if (!query->direction)
    return sqrtf(squared);
  return entry <= exit * 1.00001f ? entry : INFINITY;
}

static void weigh_corners(float *const corners[3], struct mesh_hit *hit) {
  glm_vec3_zero(hit->point);
  for (int k = 0; k < 3; k++)
    glm_vec3_muladds(corners[k], hit->weights[k], hit->point);
}

// Where the line through `origin` meets the triangle's plane. True if that is inside the triangle,
// with a little slack so that no ray slips between two neighbours.
static bool meet_plane(float *const corners[3], vec3 origin, vec3 direction, struct mesh_hit *hit) {
  vec3 ab, ac, offset, p, q;
  glm_vec3_sub(corners[1], corners[0], ab);
  glm_vec3_sub(corners[2], corners[0], ac);
  glm_vec3_sub(origin, corners[0], offset);
  glm_vec3_cross(direction, ac, p);
  glm_vec3_cross(offset, ab, q);
  float determinant = glm_vec3_dot(ab, p);
  float u = glm_vec3_dot(offset, p) / determinant, v = glm_vec3_dot(direction, q) / determinant;
  if (!(u >= -1e-4f && v >= -1e-4f && u + v <= 1.0001f))
    return false;
  glm_vec3_copy((vec3){1 - u - v, u, v}, hit->weights);
  weigh_corners(corners, hit);
  hit->distance = glm_vec3_dot(ac, q) / determinant;
  return true;
}

static void nearest_on_border(float *const corners[3], vec3 point, struct mesh_hit *hit) {
  hit->distance = INFINITY;
  for (int k = 0; k < 3; k++) {
    vec3 edge, offset;
    glm_vec3_sub(corners[(k + 1) % 3], corners[k], edge);
    glm_vec3_sub(point, corners[k], offset);
    float along = glm_vec3_dot(offset, edge) / fmaxf(glm_vec3_norm2(edge), FLT_MIN);
    struct mesh_hit candidate = {hit->triangle};
    candidate.weights[(k + 1) % 3] = CLAMPED(along, 0, 1);
    candidate.weights[k] = 1 - CLAMPED(along, 0, 1);
    weigh_corners(corners, &candidate);
    candidate.distance = glm_vec3_distance(candidate.point, point);
    if (candidate.distance < hit->distance)
      *hit = candidate;
  }
}

static bool test_triangle(const struct mesh *mesh, const struct query *query,
                          struct mesh_hit *hit) {
  const uint32_t *v = mesh->triangles[hit->triangle];
  float *const corners[3] = {mesh->positions[v[0]], mesh->positions[v[1]], mesh->positions[v[2]]};
  if (query->direction)
    return meet_plane(corners, query->origin, query->direction, hit) && hit->distance >= 0;
  vec3 normal;
  mesh_triangle_cross(mesh, hit->triangle, normal);
  if (meet_plane(corners, query->origin, normal, hit))
    hit->distance = glm_vec3_distance(hit->point, query->origin);
  else
    nearest_on_border(corners, query->origin, hit);
  return true;
}

static bool search(const struct bvh *bvh, struct query query, float reach, struct mesh_hit *best) {
  struct {
    uint32_t node;
    float distance;
  } stack[STACK_SIZE] = {{0, 0}};
  bool found = false;
  for (int depth = bvh->node_count ? 1 : 0; depth;) {
    if (!(stack[--depth].distance < reach))
      continue;
    uint32_t index = stack[depth].node;
    const struct bvh_node *node = &bvh->nodes[index];
    for (uint32_t i = 0; i < node->count; i++) {
      struct mesh_hit hit = {bvh->triangles[node->first + i]};
      if (test_triangle(bvh->mesh, &query, &hit) && hit.distance < reach) {
        *best = hit;
        reach = hit.distance;
        found = true;
      }
    }
    if (node->count)
      continue;
    float a = distance_to_box(&query, node + 1),
          b = distance_to_box(&query, &bvh->nodes[node->first]);
    stack[depth].node = a < b ? node->first : index + 1; // the nearer goes on top
    stack[depth++].distance = LARGER(a, b);
    stack[depth].node = a < b ? index + 1 : node->first;
    stack[depth++].distance = SMALLER(a, b);
  }
  return found;
}

bool bvh_cast(const struct bvh *bvh, const vec3 origin, const vec3 direction, float reach,
              struct mesh_hit *hit) {
  return search(bvh, (struct query){(float *)origin, (float *)direction}, reach, hit);
}

bool bvh_nearest(const struct bvh *bvh, const vec3 point, float reach, struct mesh_hit *hit) {
  return search(bvh, (struct query){(float *)point, NULL}, reach, hit);
}
