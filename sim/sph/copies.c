#include "sim/sph/copies.h"

void copy_placement(const struct sph_params *params, int index, mat4 placement) {
  glm_rotate_make(placement, (float)(-2 * M_PI * index / params->copies), GLM_YUP);
  if (index % 2) {
    glm_translate_x(placement, 2 * (float)params->position.value[0]);
    glm_scale(placement, (vec3){-1, 1, 1});
  }
}

// Where the pointer meets the upright plane through the tank's middle.
static bool meets_plane(const struct pointer *pointer, float z, vec3 point) {
  bool is_ray = glm_vec3_norm2((float *)pointer->direction) > 0;
  float distance = is_ray ? (z - pointer->origin[2]) / pointer->direction[2] : 0;
  glm_vec3_copy((float *)pointer->origin, point);
  if (!(distance >= 0 && distance < 1e8f))
    return false;
  glm_vec3_muladds((float *)pointer->direction, distance, point);
  return true;
}

static float distance_outside(const struct tank *tank, vec3 point) {
  vec3 nearest;
  glm_vec3_maxv(point, (float *)tank->low, nearest);
  glm_vec3_minv(nearest, (float *)tank->high, nearest);
  return glm_vec3_distance(point, nearest);
}

void copies_aim(const struct sph_params *params, const struct tank *tank, struct pointer *pointer) {
  const struct pointer given = *pointer;
  float best = INFINITY, z = (float)params->position.value[2];
  vec3 target = {0};
  for (int index = 0; index < params->copies; index++) {
    mat4 back;
    copy_placement(params, index, back);
    glm_mat4_inv(back, back);
    struct pointer moved = given;
    glm_mat4_mulv3(back, moved.origin, 1, moved.origin);
    glm_mat4_mulv3(back, moved.direction, 0, moved.direction);
    glm_mat4_mulv3(back, moved.velocity, 0, moved.velocity);
    vec3 point;
    if (!meets_plane(&moved, z, point))
      continue;
    // Of two copies that a ray passes through, the nearer takes it.
    float miss = distance_outside(tank, point) + 1e-3f * glm_vec3_distance(point, moved.origin);
    if (miss < best) {
      best = miss;
      *pointer = moved;
      glm_vec3_copy(point, target);
    }
  }
  if (params->dimensions == 3)
    return;
  glm_vec3_copy((vec3){target[0], target[1], z}, pointer->origin);
  glm_vec3_zero(pointer->direction);
  pointer->strength = isfinite(best) ? pointer->strength : 0;
}
