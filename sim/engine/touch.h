// A touch event, and where it lands in the scene.
#pragma once

#include "protocol/events/event.h"
#include "sim/engine/object.h"

struct touch {
  const struct event *event;
  // The first visible object along a ray, or the simulated object nearest to a point. NULL if
  // there is none, and then the rest is not set.
  const struct object *object;
  struct mesh_hit hit; // in the object's space
  vec3 point;          // in the world
};

struct touch touch_locate(const struct event *event, const struct object *objects, int count);

// The event's own, or else the simulation's `usual` one, scaled by the event's size or pressure.
static inline double touch_radius(const struct touch *touch, double usual) {
  return number_or(touch->event->radius, usual * number_or(touch->event->size, 1));
}

static inline double touch_strength(const struct touch *touch, double usual) {
  return number_or(touch->event->strength, usual * number_or(touch->event->pressure, 1));
}

// Where a ray meets a plane, or a point's foot on it. False if the ray misses it.
bool touch_on_plane(const struct touch *touch, const vec3 origin, const vec3 normal, vec3 point);
