#include "sim/spray/approach.h"

#include "sim/geometry/precise.h"

static void turn_towards_surface(const struct touch *touch, vec3 direction) {
  vec3 normal, along;
  precise_normal(&touch->object->mesh, touch->hit.triangle, normal);
  glm_mat4_mulv3((vec4 *)touch->object->to_world, normal, 0, normal);
  float closing = -glm_vec3_dot(direction, normal);
  if (closing >= GLM_SQRT1_2f)
    return;
  glm_vec3_copy(direction, along);
  glm_vec3_muladds(normal, closing, along);
  glm_vec3_normalize(along);
  glm_vec3_sub(along, normal, direction);
  glm_vec3_normalize(direction);
}

void aim_approach(struct aim *aim, const struct touch *touch, float reach) {
  if (touch->object->is_room)
    turn_towards_surface(touch, aim->direction);
  aim->distance = fminf(aim->distance, reach);
  glm_vec3_copy((float *)touch->point, aim->origin);
  glm_vec3_muladds(aim->direction, -aim->distance, aim->origin);
}
