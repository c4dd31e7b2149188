#include "server/live/director/touch_log.h"

#include "sim/engine/room_touch.h"
#include "sim/engine/scene.h"

#include <string.h>

static bool find_point(const struct scene *scene, const struct event *event, float point[3]) {
  glm_vec3_copy((float *)event->point.value, point);
  if (!event->origin.given)
    return true;
  struct touch touch = touch_locate(event, scene->objects, scene->spec.object_count);
  struct room_place place;
  bool meets_room = room_touch_place(&scene->setup.room, &scene->setup.room.built, event, &place);
  for (int axis = 0; axis < 3 && (meets_room || touch.object); axis++)
    point[axis] = touch.object && (!meets_room || touch.hit.distance < place.distance)
                      ? touch.point[axis]
                      : (float)place.point[axis];
  return meets_room || touch.object;
}

void touch_log_add(struct touch_log *log, const struct scene *scene, const struct event *event) {
  uint64_t mixed = event->id * 0x9e3779b97f4a7c15 + event->sender * 0xc2b2ae3d27d4eb4f;
  // Small enough for the receivers that make a float of every number.
  struct logged_touch touch = {event->type, (uint32_t)(mixed >> 40),
                               .speed = glm_vec3_norm((float *)event->velocity.value)};
  if (!find_point(scene, event, touch.point))
    return;
  pthread_mutex_lock(&log->lock);
  if (log->count < TOUCH_LOG_LIMIT)
    log->items[log->count++] = touch;
  pthread_mutex_unlock(&log->lock);
}

int touch_log_take(struct touch_log *log, struct logged_touch touches[TOUCH_LOG_LIMIT]) {
  pthread_mutex_lock(&log->lock);
  int count = log->count;
  memcpy(touches, log->items, (size_t)count * sizeof *touches);
  log->count = 0;
  pthread_mutex_unlock(&log->lock);
  return count;
}
