#include "server/director/director.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define HEAD_SMOOTHING_SECONDS 0.04
#define BLACKOUT_SECONDS 0.5

void director_init(struct director *director, struct show *show, double rate) {
  *director = (struct director){.show = *show,
                                .rate = rate,
                                .running = show->start,
                                .wanted = show->start,
                                .epoch = 1,
                                .playing = true,
                                .darkness_step = 1,
                                .changes = cJSON_CreateObject(),
                                .saved_presets = cJSON_CreateObject()};
  for (int axis = 0; axis < 3; axis++)
    director->eye[axis] = director->head[axis] = (float)show->room.eye[axis];
  pthread_mutex_init(&director->lock, NULL);
  *show = (struct show){0};
}

void director_free(struct director *director) {
  pthread_mutex_destroy(&director->lock);
  show_free(&director->show);
  scene_spec_free(&director->former);
  fades_free(&director->fades);
  free(director->touches.items);
  cJSON_Delete(director->changes);
  cJSON_Delete(director->saved_presets);
}

static bool queue_touch(struct director *director, const struct event *event, struct error *error) {
  if (event->type != EVENT_RELEASE) {
    if (director->locked && event->role == ROLE_GUEST)
      return REFUSE(error, ERROR_LOCKED, "the operator has locked guests out for now");
    director->touched_tick = director->tick;
    if (director->paused)
      return true;
  }
  return touch_queue_add(&director->touches, event, error);
}

// The touches came first, so the reset would have undone them. Releases still count.
static void reset(struct director *director) {
  struct touch_queue *queue = &director->touches;
  size_t kept = 0;
  for (size_t i = 0; i < queue->count; i++)
    if (queue->items[i].type == EVENT_RELEASE)
      queue->items[kept++] = queue->items[i];
  queue->count = kept;
  director->reset = true;
}

static bool apply_command(struct director *director, const struct event *event,
                          struct error *error) {
  director->settings_version++;
  switch (event->type) {
  case EVENT_SET:
    return director_set(director, event->path, event->value, number_or(event->fade, 0), error);
  case EVENT_SCENE:
    return director_change_scene(director, event->name, event->fade, error);
  case EVENT_PRESET:
    return director_apply_preset(director, event->name, event->fade, error);
  case EVENT_SAVE_PRESET:
    return director_save_preset(director, event->name, event->fade, error);
  case EVENT_DELETE_PRESET:
    return director_delete_preset(director, event->name, error);
  case EVENT_PLAYLIST:
    director->playing = !event->off;
    return director->show.programme.playlist_length ||
           REFUSE(error, ERROR_UNSUPPORTED, "this show has no playlist");
  case EVENT_BLACKOUT:
    director->blackout = !event->off;
    director->darkness_step =
        1 / fmax(number_or(event->fade, BLACKOUT_SECONDS) * director->rate, 1);
    return true;
  case EVENT_LOCK:
    director->locked = !event->off;
    return true;
  case EVENT_RESET:
    reset(director);
    return true;
  default:
    director->paused = event->type == EVENT_PAUSE;
    return true;
  }
}

bool director_submit(struct director *director, const struct event *event, struct error *error) {
  pthread_mutex_lock(&director->lock);
  bool ok = true;
  if (event->type == EVENT_HEAD)
    memcpy(director->head, event->position.value, sizeof director->head);
  else
    ok = (event_is_touch(event) ? queue_touch : apply_command)(director, event, error);
  pthread_mutex_unlock(&director->lock);
  return ok;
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
  scene_spec_copy(&cue->values, director_spec(director, director->running));
}

static void cue_unattended(struct director *director, struct cue *cue) {
  const struct programme *programme = &director->show.programme;
  bool active = director->unattended && !director->paused;
  if (active && director->playing)
    director_advance_playlist(director);
  double idle = (double)(director->tick - director->touched_tick) / director->rate;
  cue->attract_every = active && programme->attract_after > 0 && idle >= programme->attract_after
                           ? programme->attract_every
                           : 0;
}

void director_cue(struct director *director, struct cue *cue) {
  pthread_mutex_lock(&director->lock);
  struct touch_queue emptied = cue->touches;
  emptied.count = 0;
  cue->touches = director->touches;
  director->touches = emptied;
  cue_unattended(director, cue);
  cue_values(director, cue);
  cue->paused = director->paused;
  cue->reset = director->reset;
  director->reset = false;
  cue->tick = director->tick += !director->paused;
  cue->load_waits = director->served != director->epoch;
  double darkness = director->darkness + (director->blackout ? 1 : -1) * director->darkness_step;
  cue->darkness = director->darkness = CLAMPED(darkness, 0, 1);
  float follow = (float)-expm1(-1 / (director->rate * HEAD_SMOOTHING_SECONDS));
  for (int axis = 0; axis < 3; axis++)
    cue->eye[axis] = director->eye[axis] += follow * (director->head[axis] - director->eye[axis]);
  pthread_mutex_unlock(&director->lock);
}

void cue_free(struct cue *cue) {
  free(cue->touches.items);
  scene_spec_free(&cue->values);
}

cJSON *director_state(struct director *director) {
  cJSON *state = cJSON_CreateObject();
  pthread_mutex_lock(&director->lock);
  const struct scene_spec *spec = director_spec(director, director->running);
  cJSON_AddStringToObject(state, "scene", spec->name);
  cJSON_AddNumberToObject(state, "tick", (double)director->tick);
  cJSON_AddBoolToObject(state, "paused", director->paused);
  cJSON_AddBoolToObject(state, "blackout", director->blackout);
  cJSON_AddBoolToObject(state, "locked", director->locked);
  cJSON_AddItemToObject(state, "params", scene_spec_values_to_json(spec, NULL));
  pthread_mutex_unlock(&director->lock);
  return state;
}
