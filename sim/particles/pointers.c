#include "sim/particles/pointers.h"

// An impulse fades over this time. A drag lasts as long, which bridges the gaps between its events.
#define LIFE_SECONDS 0.25

static bool is_continued_by(const struct pointer *pointer, const struct event *event) {
  bool ends_all = event->type == EVENT_RELEASE && !event->id;
  return pointer->type != EVENT_IMPULSE && event->type != EVENT_IMPULSE &&
         pointer->sender == event->sender && (pointer->id == event->id || ends_all);
}

static void drop(struct pointers *pointers, int index) {
  pointers->items[index] = pointers->items[--pointers->count];
}

static void drop_stalest(struct pointers *pointers) {
  int stalest = 0;
  for (int i = 1; i < pointers->count; i++)
    stalest = pointers->items[i].age > pointers->items[stalest].age ? i : stalest;
  drop(pointers, stalest);
}

struct pointer *pointers_handle(struct pointers *pointers, const struct touch *touch,
                                double usual_radius) {
  const struct event *event = touch->event;
  bool acts =
      event->type == EVENT_IMPULSE || event->type == EVENT_PRESS || event->type == EVENT_DRAG;
  for (int i = pointers->count - 1; i >= 0 && (acts || event->type == EVENT_RELEASE); i--)
    if (is_continued_by(&pointers->items[i], event))
      drop(pointers, i);
  if (!acts)
    return NULL;
  if (pointers->count == POINTER_LIMIT)
    drop_stalest(pointers);
  struct pointer *pointer = &pointers->items[pointers->count++];
  *pointer = (struct pointer){.radius = (float)fmax(touch_radius(touch, usual_radius), 1e-6),
                              .strength = (float)touch_strength(touch, 1),
                              .type = event->type,
                              .sender = event->sender,
                              .id = event->id};
  glm_vec3_copy((float *)(event->point.given ? event->point.value : event->origin.value),
                pointer->origin);
  if (!event->point.given)
    glm_vec3_copy((float *)event->direction.value, pointer->direction);
  glm_vec3_copy((float *)event->velocity.value, pointer->velocity);
  return pointer;
}

void pointers_share(const struct pointers *pointers, struct kernel *kernel) {
  vec4 packed[POINTER_LIMIT][3];
  int count = pointers->count;
  for (int i = 0; i < count; i++) {
    struct pointer *pointer = (struct pointer *)&pointers->items[i];
    bool held = pointer->type != EVENT_IMPULSE;
    float share = held ? 1 : (float)(1 - pointer->age / LIFE_SECONDS);
    glm_vec4(pointer->origin, pointer->radius, packed[i][0]);
    glm_vec4(pointer->direction, pointer->strength * share, packed[i][1]);
    glm_vec4(pointer->velocity, held, packed[i][2]);
  }
  kernel_set(kernel, "pointer_count", count);
  if (count)
    kernel_set_floats(kernel, "pointers", (const float *)packed, 3 * count);
}

void pointers_step(struct pointers *pointers, struct kernel *kernel, double seconds) {
  pointers_share(pointers, kernel);
  for (int i = pointers->count - 1; i >= 0; i--) {
    struct pointer *pointer = &pointers->items[i];
    pointer->age += seconds;
    if (pointer->type != EVENT_PRESS && pointer->age >= LIFE_SECONDS)
      drop(pointers, i);
  }
}
