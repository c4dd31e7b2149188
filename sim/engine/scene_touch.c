// Hands each simulation a touch, with where it lands for that simulation.
#include "sim/engine/scene.h"

#include "sim/engine/scene_code.h"
#include "sim/shapes/room_shape.h"

#include <assert.h>

static bool is_clear(const struct scene *scene, const struct object *object) {
  if (!object->is_room)
    return false;
  const struct room_shape_params *shape =
      scene_spec_values(&scene->spec, scene->spec.objects[object->index].group + 1);
  return shape->clear;
}

static void keep_nearer(struct touch *touch, const struct object *object) {
  struct touch other = touch_locate(touch->event, object, 1);
  if (other.hit.distance < touch->hit.distance)
    *touch = other;
}

// Clear surfaces take a ray whatever else it meets, and a point unless that is plainly meant for
// something else. They take it lightly, as `softened`, where they would hide the answer of a thing
// that stands above the floor.
static struct touch touch_for(const struct simulation *simulation, const struct touch *solid,
                              struct event *softened) {
  const struct event *event = solid->event;
  struct touch clear = {event, .hit.distance = INFINITY};
  for (int k = 0; k < simulation->object_count; k++)
    if (is_clear(simulation->scene, simulation->objects[k]))
      keep_nearer(&clear, simulation->objects[k]);
  if (!clear.object || (event->point.given && solid->hit.distance + 0.1f < clear.hit.distance))
    return *solid;
  if (event->origin.given && solid->object && solid->object->simulated && solid->point[1] > 0.01f) {
    *softened = *event;
    softened->pressure.value = 0.15 * number_or(event->pressure, 1);
    softened->pressure.given = true;
    clear.event = softened;
  }
  return clear;
}

void scene_touch(struct scene *scene, const struct event *event) {
  ASSERT_CURRENT(&scene->gpu);
  assert(event_is_touch(event));
  struct touch solid = {event, .hit.distance = INFINITY};
  for (int i = 0; i < scene->spec.object_count; i++)
    if (!is_clear(scene, &scene->objects[i]))
      keep_nearer(&solid, &scene->objects[i]);
  for (int i = 0; i < scene->spec.simulation_count; i++) {
    struct simulation *simulation = &scene->simulations[i];
    struct event softened;
    struct touch touch = touch_for(simulation, &solid, &softened);
    if (simulation->type->handle && scene_code_runs(simulation))
      simulation->type->handle(simulation, &touch);
  }
}
