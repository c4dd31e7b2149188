#include "sim/shader/marks.h"

#include <string.h>

// An impulse fades over this time. A drag lasts as long, which bridges the gaps between its events.
#define LIFE_SECONDS 0.25

_Static_assert(sizeof(struct mark) == 64, "std140 rounds a struct up to 16 bytes");

static bool belongs_to(const struct mark_owner *owner, const struct event *event) {
  bool ends_all = event->type == EVENT_RELEASE && !event->id;
  return owner->type != EVENT_IMPULSE && event->type != EVENT_IMPULSE && !owner->released &&
         owner->sender == event->sender && (owner->id == event->id || ends_all);
}

// The rest keep their order, so that the first finger stays the first.
static void drop(struct marks *marks, int index) {
  size_t after = (size_t)(--marks->block.count - index);
  memmove(marks->block.items + index, marks->block.items + index + 1, after * sizeof(struct mark));
  memmove(marks->owners + index, marks->owners + index + 1, after * sizeof *marks->owners);
}

static int add(struct marks *marks, const float at[2]) {
  if (marks->block.count == MARK_LIMIT) {
    int stalest = 0;
    for (int i = 1; i < MARK_LIMIT; i++)
      stalest = marks->owners[i].silence > marks->owners[stalest].silence ? i : stalest;
    drop(marks, stalest);
  }
  marks->block.items[marks->block.count] = (struct mark){.from = {at[0], at[1]}};
  memcpy(marks->mouse + 2, at, sizeof(float[2]));
  return marks->block.count++;
}

// Two faces may meet in the room and lie far apart in the picture. No line joins them there.
static bool has_jumped(const struct mark *mark, const struct picture *picture, const vec3 place,
                       const float at[2]) {
  float across = at[0] - mark->at[0];
  across = (across - (picture->layout.wraps ? roundf(across) : 0)) * (float)picture->layout.aspect;
  float metres = glm_vec3_distance((float *)place, (float *)mark->place);
  return hypotf(across, at[1] - mark->at[1]) > mark->size * (1 + 3 * metres / mark->radius);
}

void marks_touch(struct marks *marks, const struct picture *picture, const struct touch *touch,
                 double usual_radius) {
  const struct event *event = touch->event;
  if (event->type == EVENT_UNDO || event->type == EVENT_MEDIUM)
    return;
  float at[2], radius = (float)fmax(touch_radius(touch, usual_radius), 1e-6), size = radius;
  bool lands = event->type != EVENT_RELEASE && picture_locate(picture, touch, at, &size);
  int index = -1;
  for (int i = 0; i < marks->block.count; i++) {
    if (belongs_to(&marks->owners[i], event)) {
      marks->owners[i].released = !lands;
      index = i;
    }
  }
  if (!lands)
    return;
  if (index < 0)
    index = add(marks, at);
  else if (has_jumped(&marks->block.items[index], picture, touch->point, at))
    memcpy(marks->block.items[index].from, at, sizeof at);
  struct mark *mark = &marks->block.items[index];
  memcpy(mark->at, at, sizeof at);
  memcpy(marks->mouse, at, sizeof at);
  memcpy(mark->place, touch->point, sizeof mark->place);
  for (int i = 0; i < 3; i++)
    mark->color[i] = event->color.given ? event->color.value[i] : 1;
  mark->radius = radius;
  mark->size = size;
  mark->strength = (float)touch_strength(touch, 1);
  marks->owners[index] =
      (struct mark_owner){event->type, event->sender, event->id, .strength = mark->strength};
}

void marks_bind(struct marks *marks, struct gpu *gpu, GLuint binding) {
  if (!marks->buffer)
    marks->buffer = gpu_buffer(gpu, sizeof marks->block, NULL);
  if (marks->block.count || !marks->buffer_is_empty)
    gpu_write(marks->buffer, 0, sizeof marks->block, &marks->block);
  marks->buffer_is_empty = !marks->block.count;
  glBindBufferBase(GL_UNIFORM_BUFFER, binding, marks->buffer);
}

void marks_age(struct marks *marks, double seconds) {
  for (int i = marks->block.count - 1; i >= 0; i--) {
    struct mark *mark = &marks->block.items[i];
    struct mark_owner *owner = &marks->owners[i];
    memcpy(mark->from, mark->at, sizeof mark->from);
    mark->age += (float)seconds;
    owner->silence += seconds;
    if (owner->type == EVENT_IMPULSE)
      mark->strength = owner->strength * (float)(1 - owner->silence / LIFE_SECONDS);
    if (owner->released || (owner->type != EVENT_PRESS && owner->silence >= LIFE_SECONDS))
      drop(marks, i);
  }
  // Shadertoy's signs say that the button is down, and that it has only just gone down.
  marks->mouse[2] = copysignf(marks->mouse[2], marks->block.count ? 1 : -1);
  marks->mouse[3] = -fabsf(marks->mouse[3]);
}

void marks_clear(struct marks *marks) {
  marks->block.count = 0;
  memset(marks->mouse, 0, sizeof marks->mouse);
}
