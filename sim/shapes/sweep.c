#include "sim/shapes/sweep.h"

#include "protocol/support/memory.h"
#include "sim/geometry/precise.h"

// At a corner, a ring is widened along `bend` so that the tube keeps its thickness.
#define WIDEST_MITRE 2.0f

struct ring {
  vec3 ahead; // towards the next point
  vec3 tangent, across, bend;
  float mitre, distance;
  uint32_t first_vertex;
};

void unit_across(const vec3 direction, vec3 across) {
  glm_vec3_cross((float *)direction, fabsf(direction[2]) < 0.9f ? GLM_ZUP : GLM_XUP, across);
  glm_vec3_normalize(across);
}

static void find_tangents(const struct sweep *sweep, struct ring *rings) {
  uint32_t count = sweep->count;
  for (uint32_t i = 0; i < count; i++) {
    uint32_t from = sweep->closed ? i : SMALLER(i, count - 2);
    struct precise step =
        precise_between(sweep->points[from].position, sweep->points[(from + 1) % count].position);
    double length = precise_length(step);
    if (length > 0)
      glm_vec3_copy((vec3){step.x / length, step.y / length, step.z / length}, rings[i].ahead);
    else
      glm_vec3_copy(i ? rings[i - 1].ahead : GLM_YUP, rings[i].ahead);
    rings[i + 1].distance = rings[i].distance + (from == i ? length : 0);
  }
  for (uint32_t i = 0; i < count; i++) {
    struct ring *ring = &rings[i];
    float *behind = rings[i ? i - 1 : sweep->closed ? count - 1 : 0].ahead;
    glm_vec3_add(behind, ring->ahead, ring->tangent);
    float half_cosine = glm_vec3_norm(ring->tangent) / 2;
    if (half_cosine < 1e-3f) // it turns right back
      unit_across(behind, ring->tangent);
    glm_vec3_normalize(ring->tangent);
    glm_vec3_sub(ring->ahead, behind, ring->bend);
    glm_vec3_normalize(ring->bend);
    ring->mitre = 1 / fmaxf(half_cosine, 1 / WIDEST_MITRE) - 1;
  }
}

static void mirror(vec3 vector, vec3 normal) {
  float square = glm_vec3_norm2(normal);
  if (square > 1e-12f)
    glm_vec3_muladds(normal, -2 * glm_vec3_dot(vector, normal) / square, vector);
}

// Two reflections make the rotation (Wang, Jüttler, Zheng and Liu).
static void carry_across(struct ring *from, vec3 tangent, vec3 across) {
  vec3 mirrored;
  glm_vec3_copy(from->tangent, mirrored);
  glm_vec3_copy(from->across, across);
  mirror(mirrored, from->ahead);
  mirror(across, from->ahead);
  glm_vec3_sub(tangent, mirrored, mirrored);
  mirror(across, mirrored);
  glm_vec3_muladds(tangent, -glm_vec3_dot(across, tangent), across);
  glm_vec3_normalize(across);
}

// Round a loop the ring comes home turned. Whole sides of that are taken up by joining each vertex
// to another than its own, whose offset is returned, and the rest is spread along the tube.
static uint32_t close_loop(const struct sweep *sweep, struct ring *rings) {
  vec3 home, side;
  carry_across(&rings[sweep->count - 1], rings[0].tangent, home);
  glm_vec3_cross(rings[0].tangent, rings[0].across, side);
  float turned = atan2f(glm_vec3_dot(home, side), glm_vec3_dot(home, rings[0].across));
  float pitch = 2 * GLM_PIf / sweep->sides, whole = roundf(turned / pitch);
  for (uint32_t i = 1; i < sweep->count && rings[i].distance > 0; i++)
    glm_vec3_rotate(rings[i].across,
                    (whole * pitch - turned) * rings[i].distance / rings[sweep->count].distance,
                    rings[i].tangent);
  return (uint32_t)(whole + sweep->sides) % sweep->sides;
}

static void outwards(const struct sweep *sweep, struct ring *ring, uint32_t side, vec3 out) {
  double angle = 2 * M_PI * (side % sweep->sides) / sweep->sides;
  glm_vec3_cross(ring->tangent, ring->across, out);
  glm_vec3_scale(out, sin(angle), out);
  glm_vec3_muladds(ring->across, cos(angle), out);
}

static void add_ring(struct mesh *mesh, const struct sweep *sweep, struct ring *ring,
                     const struct spine_point *point) {
  ring->first_vertex = mesh->vertex_count;
  for (uint32_t side = 0; side < (point->radius > 0 ? sweep->sides : 1); side++) {
    vec3 out, position = {point->position[0], point->position[1], point->position[2]};
    outwards(sweep, ring, side, out);
    glm_vec3_muladds(ring->bend, glm_vec3_dot(out, ring->bend) * ring->mitre, out);
    glm_vec3_muladds(out, point->radius, position);
    mesh_add_vertex(mesh, position);
  }
}

static void add_band(struct mesh *mesh, const struct sweep *sweep, struct ring *rings,
                     uint32_t from, uint32_t shift) {
  static const uint32_t halves[2][3][2] = {{{0, 0}, {0, 1}, {1, 1}}, {{0, 0}, {1, 1}, {1, 0}}};
  uint32_t ends[2] = {from, (from + 1) % sweep->count};
  float length = rings[from + 1].distance - rings[from].distance;
  float narrowing = sweep->points[from].radius - sweep->points[ends[1]].radius;
  float slope = atan2f(narrowing, length), total = fmaxf(rings[sweep->count].distance, FLT_MIN);
  for (uint32_t i = 0; i < 2 * sweep->sides; i++) {
    if (sweep->points[ends[i % 2]].radius == 0)
      continue;
    uint32_t t = mesh_add_triangle(mesh, 0, 0, 0);
    for (int k = 0; k < 3; k++) {
      uint32_t end = halves[i % 2][k][0], round = i / 2 + halves[i % 2][k][1];
      uint32_t side = (round + end * shift) % sweep->sides;
      struct ring *ring = &rings[ends[end]];
      const struct spine_point *point = &sweep->points[ends[end]];
      struct corner *corner = &mesh->corners[t][k];
      mesh->triangles[t][k] = ring->first_vertex + (point->radius > 0 ? side : 0);
      outwards(sweep, ring, side, corner->normal);
      glm_vec3_scale(corner->normal, cosf(slope), corner->normal);
      glm_vec3_muladds(ring->tangent, sinf(slope), corner->normal);
      glm_vec3_copy((float *)point->color, corner->color);
      corner->uv[0] = (float)round / sweep->sides;
      corner->uv[1] = 1 - rings[from + end].distance / total;
    }
  }
}

static void add_lid(struct mesh *mesh, const struct sweep *sweep, struct ring *rings, bool last) {
  uint32_t index = last ? sweep->count - 1 : 0;
  const struct spine_point *point = &sweep->points[index];
  if (point->radius == 0)
    return;
  uint32_t centre = mesh_add_vertex(mesh, point->position);
  for (uint32_t side = 0; side < sweep->sides; side++) {
    uint32_t t = mesh_add_triangle(mesh, centre, centre, centre);
    for (int k = 0; k < 3; k++) {
      struct corner *corner = &mesh->corners[t][k];
      uint32_t round = (side + (last ? k == 2 : k == 1)) % sweep->sides;
      float angle = 2 * GLM_PIf * round / sweep->sides, reach = k ? 0.5f : 0;
      if (k)
        mesh->triangles[t][k] = rings[index].first_vertex + round;
      glm_vec3_scale(rings[index].tangent, last ? 1 : -1, corner->normal);
      glm_vec3_copy((float *)point->color, corner->color);
      glm_vec2_copy((vec2){0.5f + reach * cosf(angle), 0.5f - reach * sinf(angle)}, corner->uv);
    }
  }
}

void sweep_add(struct mesh *mesh, const struct sweep *sweep) {
  struct ring *rings = allocate(sweep->count + 1, sizeof *rings); // the last holds the full length
  find_tangents(sweep, rings);
  unit_across(rings[0].tangent, rings[0].across);
  glm_vec3_rotate(rings[0].across, sweep->roll, rings[0].tangent);
  for (uint32_t i = 1; i < sweep->count; i++)
    carry_across(&rings[i - 1], rings[i].tangent, rings[i].across);
  uint32_t shift = sweep->closed ? close_loop(sweep, rings) : 0;
  for (uint32_t i = 0; i < sweep->count; i++)
    add_ring(mesh, sweep, &rings[i], &sweep->points[i]);
  for (uint32_t i = 0; i + 1 < sweep->count; i++)
    add_band(mesh, sweep, rings, i, 0);
  if (sweep->closed)
    add_band(mesh, sweep, rings, sweep->count - 1, shift);
  for (int last = 0; last < 2 && sweep->capped && !sweep->closed; last++)
    add_lid(mesh, sweep, rings, last);
  free(rings);
}
