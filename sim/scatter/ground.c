#include "sim/scatter/ground.h"

void ground_init(struct ground *ground, const struct simulation *simulation) {
  ground->count = simulation->object_count;
  glm_vec3_fill(ground->low, FLT_MAX);
  glm_vec3_fill(ground->high, -FLT_MAX);
  for (int i = 0; i < ground->count; i++) {
    struct object *object = simulation->objects[i];
    struct ground_part *part = &ground->parts[i];
    part->object = object;
    glm_mat4_pick3(object->to_world, part->turn);
    glm_vec3_copy(object->to_world[3], part->shift);
    for (uint32_t v = 0; v < object->mesh.vertex_count; v++) {
      vec3 place;
      ground_to_world(part, object->mesh.positions[v], 1, place);
      glm_vec3_minv(ground->low, place, ground->low);
      glm_vec3_maxv(ground->high, place, ground->high);
    }
  }
}

void ground_to_world(const struct ground_part *part, const vec3 local, float weight, vec3 out) {
  vec3 sum = {0};
  for (int axis = 0; axis < 3; axis++)
    glm_vec3_muladds((float *)part->turn[axis], local[axis], sum);
  glm_vec3_muladds((float *)part->shift, weight, sum);
  glm_vec3_copy(sum, out);
}

static void to_local(const struct ground_part *part, const vec3 world, float weight, vec3 out) {
  vec3 offset = {world[0], world[1], world[2]};
  glm_vec3_muladds((float *)part->shift, -weight, offset);
  for (int axis = 0; axis < 3; axis++)
    out[axis] = glm_vec3_dot((float *)part->turn[axis], offset);
}

bool ground_below(const struct ground *ground, const vec3 place, struct footing *footing) {
  vec3 above = {place[0], ground->high[1] + 1, place[2]}, origin, down;
  *footing = (struct footing){.hit.distance = INFINITY};
  for (const struct ground_part *part = ground->parts; part < ground->parts + ground->count;
       part++) {
    to_local(part, above, 1, origin);
    to_local(part, (vec3){0, -1, 0}, 0, down);
    if (bvh_cast(&part->object->bvh, origin, down, footing->hit.distance, &footing->hit))
      footing->part = part;
  }
  return footing->part;
}

struct footing ground_nearest(const struct ground *ground, const vec3 place) {
  struct footing footing = {ground->parts, .hit.distance = INFINITY};
  for (const struct ground_part *part = ground->parts; part < ground->parts + ground->count;
       part++) {
    vec3 local;
    to_local(part, place, 1, local);
    if (bvh_nearest(&part->object->bvh, local, footing.hit.distance, &footing.hit))
      footing.part = part;
  }
  return footing;
}
