#include "sim/shapes/plant.h"

#include "sim/shapes/sweep.h"

void plant_add_leaf(struct mesh *mesh, const struct leaf *leaf) {
  float *reach = (float *)leaf->reach, length = glm_vec3_norm(reach);
  if (length < 1e-6f)
    return;
  vec3 along, side, up, places[4];
  glm_vec3_divs(reach, length, along);
  glm_vec3_cross(along, (float *)leaf->facing, side);
  if (glm_vec3_norm2(side) < 1e-6f)
    unit_across(along, side);
  glm_vec3_normalize(side);
  glm_vec3_cross(side, along, up);
  // Stalk, right, tip, left.
  const float shares[4] = {0, leaf->widest, 1, leaf->widest}, sideways[4] = {0, 1, 0, -1};
  uint32_t first = mesh->vertex_count;
  for (int i = 0; i < 4; i++) {
    float half = leaf->width * length / 2;
    glm_vec3_copy((float *)leaf->stalk, places[i]);
    glm_vec3_muladds(reach, shares[i], places[i]);
    glm_vec3_muladds(side, sideways[i] * half, places[i]);
    glm_vec3_muladds(up, fabsf(sideways[i]) * half * leaf->fold, places[i]);
    mesh_add_vertex(mesh, places[i]);
  }
  for (uint32_t half = 0; half < LEAF_TRIANGLES; half++) {
    uint32_t t = mesh_add_triangle(mesh, first, first + 1 + half, first + 2 + half);
    for (int k = 0; k < 3; k++) {
      struct corner *corner = &mesh->corners[t][k];
      uint32_t i = mesh->triangles[t][k] - first;
      glm_vec3_copy(up, corner->normal);
      glm_vec3_muladds(side, -sideways[i] * leaf->fold, corner->normal);
      glm_vec3_normalize(corner->normal);
      glm_vec3_lerp((float *)leaf->color, (float *)leaf->tip_color, shares[i], corner->color);
    }
  }
}

void plant_color(const double srgb[3], float brightness, vec3 color) {
  for (int i = 0; i < 3; i++)
    color[i] =
        brightness * (srgb[i] <= 0.04045 ? srgb[i] / 12.92 : pow((srgb[i] + 0.055) / 1.055, 2.4));
}

void plant_jostle(uint64_t *random, float amount, vec3 direction) {
  for (int axis = 0; axis < 3; axis++)
    direction[axis] += random_between(random, -amount, amount);
  if (glm_vec3_norm2(direction) < 1e-6f)
    glm_vec3_copy(GLM_YUP, direction);
  glm_vec3_normalize(direction);
}

void plant_lean(const vec3 axis, float lean, float around, vec3 out) {
  vec3 across;
  unit_across(axis, across);
  glm_vec3_rotate(across, around, (float *)axis);
  glm_vec3_scale((float *)axis, cosf(lean), out);
  glm_vec3_muladds(across, sinf(lean), out);
}
