#include "sim/engine/touch.h"

static bool reaches(const struct event *event, const struct object *object, float reach,
                    struct mesh_hit *hit) {
  vec3 origin, direction;
  if (event->point.given) {
    object_point_to_local(object, event->point.value, origin);
    return object->simulated && bvh_nearest(&object->bvh, origin, reach, hit);
  }
  object_point_to_local(object, event->origin.value, origin);
  glm_mat4_mulv3((vec4 *)object->to_local, (float *)event->direction.value, 0, direction);
  return event->origin.given && (object->params->visible || object->simulated) &&
         bvh_cast(&object->bvh, origin, direction, reach, hit);
}

struct touch touch_locate(const struct event *event, const struct object *objects, int count) {
  struct touch touch = {event, .hit.distance = INFINITY};
  for (int i = 0; i < count; i++)
    if (reaches(event, &objects[i], touch.hit.distance, &touch.hit))
      touch.object = &objects[i];
  if (touch.object)
    object_point_to_world(touch.object, touch.hit.point, touch.point);
  return touch;
}

bool touch_on_plane(const struct touch *touch, const vec3 origin, const vec3 normal, vec3 point) {
  const struct event *event = touch->event;
  float *start = (float *)(event->point.given ? event->point.value : event->origin.value);
  float *direction = (float *)(event->point.given ? normal : event->direction.value);
  vec3 offset;
  glm_vec3_sub((float *)origin, start, offset);
  float distance = glm_vec3_dot(offset, (float *)normal) / glm_vec3_dot(direction, (float *)normal);
  if (!(fabsf(distance) < 1e8f) || (distance < 0 && !event->point.given))
    return false;
  glm_vec3_copy(start, point);
  glm_vec3_muladds(direction, distance, point);
  return true;
}
