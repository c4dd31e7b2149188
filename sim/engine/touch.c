#include "sim/engine/touch.h"

// A ray passes through the backs of a room's surfaces, as the sight of someone outside does.
static bool cast_into_room(const struct object *room, const vec3 origin, const vec3 direction,
                           float reach, struct mesh_hit *hit) {
  for (float passed = 0; passed < reach;) {
    vec3 from, inwards;
    struct mesh_hit next;
    glm_vec3_copy((float *)origin, from);
    glm_vec3_muladds((float *)direction, passed, from);
    if (!bvh_cast(&room->bvh, from, direction, reach - passed, &next))
      break;
    next.distance += passed;
    mesh_triangle_cross(&room->mesh, next.triangle, inwards);
    if (glm_vec3_dot(inwards, (float *)direction) < 0) {
      *hit = next;
      return true;
    }
    passed = next.distance * 1.0001f + 1e-3f;
  }
  return false;
}

static bool reaches(const struct event *event, const struct object *object, float reach,
                    struct mesh_hit *hit) {
  vec3 origin, direction;
  if (event->point.given) {
    object_point_to_local(object, event->point.value, origin);
    return object->simulated && bvh_nearest(&object->bvh, origin, reach, hit);
  }
  object_point_to_local(object, event->origin.value, origin);
  glm_mat4_mulv3((vec4 *)object->to_local, (float *)event->direction.value, 0, direction);
  if (!event->origin.given || !(object->params->visible || object->simulated))
    return false;
  return object->is_room ? cast_into_room(object, origin, direction, reach, hit)
                         : bvh_cast(&object->bvh, origin, direction, reach, hit);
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
