#include "server/director/director.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SCENE_CHANGE_SECONDS 1.0
#define HEAD_SMOOTHING_SECONDS 0.04

static struct scene_spec *spec_of(struct director *director, int scene) {
  return &director->show.scenes[scene].spec;
}

void director_init(struct director *director, struct show *show, double rate) {
  *director = (struct director){
      .show = *show, .rate = rate, .running = show->start, .wanted = show->start, .epoch = 1};
  for (int axis = 0; axis < 3; axis++)
    director->eye[axis] = director->head[axis] = (float)show->room.eye[axis];
  pthread_mutex_init(&director->lock, NULL);
  *show = (struct show){0};
}

void director_free(struct director *director) {
  pthread_mutex_destroy(&director->lock);
  show_free(&director->show);
  fades_free(&director->fades);
  free(director->touches.items);
}

static bool queue_touch(struct director *director, const struct event *event, struct error *error) {
  struct touch_queue *queue = &director->touches;
  bool release = event->type == EVENT_RELEASE;
  if (director->paused && !release)
    return true;
  if (queue->count >= (release ? 2 : 1) * (size_t)TOUCH_QUEUE_LIMIT)
    return REFUSE(error, ERROR_BUSY, "more than %d touches in one tick", TOUCH_QUEUE_LIMIT);
  queue->items = reserve(queue->items, &queue->capacity, queue->count + 1, sizeof *event);
  queue->items[queue->count++] = *event;
  return true;
}

static void order_load(struct director *director, int scene, double change_seconds) {
  director->wanted = scene;
  director->change_seconds = change_seconds;
  director->epoch++;
}

static bool set_parameter(struct director *director, const struct event *event,
                          struct error *error) {
  struct scene_spec *spec = spec_of(director, director->wanted);
  struct param_place place;
  if (!scene_spec_find(spec, event->path, &place, error))
    return false;
  if (place.param->type == PARAM_FILE)
    return REFUSE(error, ERROR_FORBIDDEN,
                  "%s names a file, which only the show file or a flag may do", event->path);
  void *values = allocate(1, spec->groups[place.group].table->struct_size);
  bool ok = param_read(place.param, values, event->value, NULL, error) ||
            REFUSE_IN(error, "%s", event->path);
  if (ok) {
    if (place.param->rebuild &&
        !param_equal(place.param, values, scene_spec_values(spec, place.group)))
      order_load(director, director->wanted,
                 director->wanted == director->running ? 0 : director->change_seconds);
    fades_set(&director->fades, spec, place, values,
              (uint64_t)llround(number_or(event->fade, 0) * director->rate));
    director->values_version++;
  }
  free(values);
  return ok;
}

static bool change_scene(struct director *director, const struct event *event,
                         struct error *error) {
  int scene;
  if (!show_find_scene(&director->show, event->name, &scene, error))
    return false;
  if (scene != director->wanted)
    order_load(director, scene, number_or(event->fade, SCENE_CHANGE_SECONDS));
  return true;
}

static bool apply(struct director *director, const struct event *event, struct error *error) {
  switch (event->type) {
  case EVENT_SET:
    return set_parameter(director, event, error);
  case EVENT_SCENE:
    return change_scene(director, event, error);
  case EVENT_PAUSE:
  case EVENT_RESUME:
    director->paused = event->type == EVENT_PAUSE;
    return true;
  case EVENT_RESET:
    director->reset = true;
    director->touches.count = 0; // they came first, so the reset would have undone them
    return true;
  case EVENT_HEAD:
    memcpy(director->head, event->position.value, sizeof director->head);
    return true;
  default:
    return queue_touch(director, event, error);
  }
}

bool director_submit(struct director *director, const struct event *event, struct error *error) {
  pthread_mutex_lock(&director->lock);
  bool ok = apply(director, event, error);
  pthread_mutex_unlock(&director->lock);
  return ok;
}

void director_reload(struct director *director) {
  pthread_mutex_lock(&director->lock);
  order_load(director, director->wanted, 0);
  pthread_mutex_unlock(&director->lock);
}

void director_leave(struct director *director, uint32_t sender) {
  struct error ignored;
  director_submit(director, &(struct event){.type = EVENT_RELEASE, .sender = sender}, &ignored);
}

bool director_ray(struct director *director, const char *name, double u, double v, float origin[3],
                  float direction[3], struct error *error) {
  pthread_mutex_lock(&director->lock);
  bool ok = room_ray(&director->show.room, name, u, v, director->eye, origin, direction, error);
  pthread_mutex_unlock(&director->lock);
  return ok;
}

static void cue_values(struct director *director, struct cue *cue) {
  director->values_version += fades_advance(&director->fades);
  cue->values_changed = cue->values_version != director->values_version;
  if (!cue->values_changed)
    return;
  cue->values_version = director->values_version;
  scene_spec_free(&cue->values);
  scene_spec_copy(&cue->values, spec_of(director, director->running));
}

void director_cue(struct director *director, struct cue *cue) {
  pthread_mutex_lock(&director->lock);
  struct touch_queue emptied = cue->touches;
  emptied.count = 0;
  cue->touches = director->touches;
  director->touches = emptied;
  cue_values(director, cue);
  cue->paused = director->paused;
  cue->reset = director->reset;
  director->reset = false;
  cue->tick = director->tick += !director->paused;
  float follow = (float)-expm1(-1 / (director->rate * HEAD_SMOOTHING_SECONDS));
  for (int axis = 0; axis < 3; axis++)
    cue->eye[axis] = director->eye[axis] += follow * (director->head[axis] - director->eye[axis]);
  pthread_mutex_unlock(&director->lock);
}

void cue_free(struct cue *cue) {
  free(cue->touches.items);
  scene_spec_free(&cue->values);
}

bool director_take_order(struct director *director, struct load_order *order) {
  pthread_mutex_lock(&director->lock);
  bool waiting = director->served != director->epoch;
  if (waiting) {
    scene_spec_copy(&order->spec, spec_of(director, director->wanted));
    order->scene = director->wanted;
    order->epoch = director->served = director->epoch;
    order->change_seconds = director->change_seconds;
  }
  pthread_mutex_unlock(&director->lock);
  return waiting;
}

bool director_order_stands(struct director *director, const struct load_order *order) {
  pthread_mutex_lock(&director->lock);
  bool stands = order->epoch == director->epoch;
  pthread_mutex_unlock(&director->lock);
  return stands;
}

void director_order_staged(struct director *director, const struct load_order *order) {
  pthread_mutex_lock(&director->lock);
  director->running = order->scene;
  director->values_version++; // values may have been set while it loaded
  pthread_mutex_unlock(&director->lock);
}

void director_order_failed(struct director *director, const struct load_order *order,
                           const struct scene_spec *loaded) {
  pthread_mutex_lock(&director->lock);
  if (order->epoch == director->epoch) {
    director->wanted = director->running;
    struct scene_spec *spec = spec_of(director, director->running);
    for (struct param_place place = {0}; scene_spec_next(spec, &place);)
      if (place.param->rebuild)
        param_copy(place.param, scene_spec_values(spec, place.group),
                   scene_spec_values(loaded, place.group));
    director->values_version++;
  }
  pthread_mutex_unlock(&director->lock);
}

cJSON *director_state(struct director *director) {
  cJSON *state = cJSON_CreateObject();
  pthread_mutex_lock(&director->lock);
  const struct scene_spec *spec = spec_of(director, director->running);
  cJSON_AddStringToObject(state, "scene", spec->name);
  cJSON_AddNumberToObject(state, "tick", (double)director->tick);
  cJSON_AddBoolToObject(state, "paused", director->paused);
  cJSON_AddItemToObject(state, "params", scene_spec_values_to_json(spec, NULL));
  pthread_mutex_unlock(&director->lock);
  return state;
}
