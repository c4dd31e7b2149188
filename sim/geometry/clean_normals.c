#include "sim/geometry/clean.h"

#include "sim/geometry/groups.h"
#include "sim/geometry/precise.h"
#include "sim/geometry/topology.h"

static vec3 *face_normals(const struct mesh *mesh) {
  vec3 *normals = allocate(mesh->triangle_count, sizeof *normals);
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    precise_normal(mesh, t, normals[t]);
  return normals;
}

// As a weight, it makes a normal the same however the faces around it are cut into triangles.
static float corner_angle(const struct mesh *mesh, uint32_t corner) {
  struct precise leaving = precise_side(mesh, corner / 3, corner % 3);
  struct precise arriving = precise_side(mesh, corner / 3, corner % 3 + 2);
  return atan2(precise_length(precise_cross(mesh, corner / 3)), -precise_dot(leaving, arriving));
}

// Returns false where the faces cancel out or have no area.
static bool make_unit(vec3 normal) {
  float length = glm_vec3_norm(normal);
  if (length < 1e-12f)
    return false;
  glm_vec3_divs(normal, length, normal);
  return true;
}

static void set_normal(vec3 sum, vec3 fallback, vec3 normal) {
  glm_vec3_copy(sum, normal);
  if (make_unit(normal))
    return;
  glm_vec3_copy(fallback, normal);
  if (!make_unit(normal))
    glm_vec3_copy(GLM_YUP, normal);
}

// Groups the corners around each vertex that no crease divides.
static uint32_t *find_smooth_fans(const struct mesh *mesh, vec3 *faces, float crease) {
  uint32_t *twins = mesh_twins(mesh), *fans = groups_create(mesh->triangle_count * 3);
  float least_cosine = cosf(glm_rad(crease)) - 1e-6f;
  for (uint32_t edge = 0; edge < mesh->triangle_count * 3; edge++) {
    uint32_t twin = twins[edge];
    if (twin != NO_TWIN && glm_vec3_dot(faces[edge / 3], faces[twin / 3]) >= least_cosine)
      groups_join(fans, edge, half_edge_next(twin));
  }
  free(twins);
  return fans;
}

void mesh_make_normals(struct mesh *mesh, float crease) {
  uint32_t corner_count = mesh->triangle_count * 3;
  vec3 *faces = face_normals(mesh), *sums = allocate(corner_count, sizeof *sums);
  uint32_t *fans = find_smooth_fans(mesh, faces, crease);
  for (uint32_t i = 0; i < corner_count; i++)
    glm_vec3_muladds(faces[i / 3], corner_angle(mesh, i), sums[groups_find(fans, i)]);
  for (uint32_t i = 0; i < corner_count; i++)
    set_normal(sums[groups_find(fans, i)], faces[i / 3], mesh->corners[i / 3][i % 3].normal);
  free(fans);
  free(sums);
  free(faces);
}

void mesh_vertex_normals(const struct mesh *mesh, vec3 *normals) {
  vec3 *faces = face_normals(mesh);
  for (uint32_t i = 0; i < mesh->vertex_count; i++)
    glm_vec3_zero(normals[i]);
  for (uint32_t i = 0; i < mesh->triangle_count * 3; i++)
    glm_vec3_muladds(faces[i / 3], corner_angle(mesh, i), normals[half_edge_start(mesh, i)]);
  for (uint32_t i = 0; i < mesh->vertex_count; i++)
    set_normal(normals[i], GLM_YUP, normals[i]);
  free(faces);
}
