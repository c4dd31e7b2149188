#include "server/live/director/director_private.h"

#include "protocol/support/memory.h"
#include "protocol/support/shared.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define HEAD_SMOOTHING_SECONDS 0.04

void director_lock(struct director *director) {
  pthread_mutex_lock(&director->lock);
  director->holder = pthread_self();
  director->held = true;
}

void director_unlock(struct director *director) {
  ASSERT_LOCKED(director);
  director->held = false;
  pthread_mutex_unlock(&director->lock);
}

struct director *director_create(struct show *show, double rate) {
  assert(rate > 0 && show->start >= 0 && show->start < show->scene_count);
  struct director *director = allocate(1, sizeof *director);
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
  gallery_init(&director->gallery);
  pthread_mutex_init(&director->lock, NULL);
  *show = (struct show){0};
  return director;
}

void director_free(struct director *director) {
  pthread_mutex_destroy(&director->lock);
  show_free(&director->show);
  scene_spec_free(&director->former);
  fades_free(&director->fades);
  gallery_clear(&director->gallery);
  free(director->touches.items);
  for (int i = 0; i < CAMERA_LIMIT; i++)
    shared_release(director->shots[i]);
  cJSON_Delete(director->changes);
  cJSON_Delete(director->saved_presets);
  free(director);
}

// A pause or a blackout is not taken up: after a power cut, the show should come back.
void director_run_unattended(struct director *director, const cJSON *settings) {
  director_lock(director);
  director->locked = cJSON_IsTrue(json_get(settings, "locked"));
  director->following = cJSON_IsTrue(json_get(settings, "follow"));
  director->playing = !cJSON_IsFalse(json_get(settings, "playlist"));
  cJSON_Delete(director->saved_presets);
  director->saved_presets = cJSON_Duplicate(json_get(settings, "presets"), true);
  assert(director->saved_presets);
  director->unattended = true;
  director_find_entry(director);
  director_unlock(director);
}

void director_forget_changes(struct director *director, char scene[NAME_CAPACITY]) {
  director_lock(director);
  memcpy(scene, director_spec(director, director->wanted)->name, NAME_CAPACITY);
  cJSON_DeleteItemFromObjectCaseSensitive(director->changes, scene);
  director_unlock(director);
}

void director_restore_gallery(struct director *director, struct gallery *gallery) {
  director_lock(director);
  assert(!director->gallery.count);
  gallery->version += director->gallery.version;
  director->gallery = *gallery;
  gallery->count = 0;
  director_unlock(director);
}

void director_leave(struct director *director, uint32_t sender) {
  struct error ignored;
  director_submit(director, &(struct event){.type = EVENT_RELEASE, .sender = sender}, &ignored);
  director_lock(director);
  crowd_leave(&director->crowd, sender);
  director_unlock(director);
}

bool director_ray(struct director *director, const char *name, double u, double v, float origin[3],
                  float direction[3], struct error *error) {
  director_lock(director);
  bool ok = room_ray(&director->show.room, name, u, v, director->eye, origin, direction, error);
  director_unlock(director);
  return ok;
}

// Returns whether any was pressed.
static bool release_triggers(struct scene_spec *spec) {
  bool any = false;
  for (struct param_place place = {0}; scene_spec_next(spec, &place);) {
    if (place.param->type == PARAM_TRIGGER) {
      bool *pressed = (bool *)scene_spec_values(spec, place.group) + place.param->offset;
      any |= *pressed;
      *pressed = false;
    }
  }
  return any;
}

static void cue_values(struct director *director, struct cue *cue) {
  director->values_version += fades_advance(&director->fades);
  cue->values_changed = cue->values_version != director->values_version;
  if (!cue->values_changed)
    return;
  cue->values_version = director->values_version;
  scene_spec_free(&cue->values);
  scene_spec_copy(&cue->values, director_spec(director, director->running));
  director->values_version += release_triggers(director_spec(director, director->running));
}

// Also while the newest is new, so that it stops being so for a scene that starts later.
static void cue_sketches(struct director *director, struct cue *cue) {
  struct sketch_roll *roll = &cue->sketches;
  if (cue->sketches_version != director->gallery.version ||
      (roll->count && roll->entries[roll->count - 1].is_new))
    gallery_call_roll(&director->gallery, director->tick, roll);
  cue->sketches_version = director->gallery.version;
}

static void cue_unattended(struct director *director, struct cue *cue) {
  const struct programme *programme = &director->show.programme;
  bool active = director->unattended && !director->paused && !director->resting;
  if (active && director->playing)
    director_advance_playlist(director);
  double idle = (double)(director->tick - director->touched_tick) / director->rate;
  director->attracting = active && programme->attract_after > 0 && idle >= programme->attract_after;
  cue->attract_every = director->attracting ? programme->attract_every : 0;
}

void director_cue(struct director *director, struct cue *cue) {
  director_lock(director);
  struct touch_queue emptied = cue->touches;
  emptied.count = 0;
  cue->touches = director->touches;
  director->touches = emptied;
  director_cue_rest(director, cue);
  director_cue_people(director, cue);
  cue_unattended(director, cue);
  cue_values(director, cue);
  cue_sketches(director, cue);
  cue->paused = director->paused;
  cue->reset = director->reset;
  director->reset = false;
  cue->tick = director->tick += !director->paused && !cue->rests;
  cue->load_waits = director->taken != director->epoch;
  double darkness = director->darkness + (director->blackout ? 1 : -1) * director->darkness_step;
  director->darkness = CLAMPED(darkness, 0, 1);
  cue->darkness = fmax(director->darkness, director->rest_darkness);
  float follow = (float)-expm1(-1 / (director->rate * HEAD_SMOOTHING_SECONDS));
  for (int axis = 0; axis < 3; axis++)
    cue->eye[axis] = director->eye[axis] += follow * (director->head[axis] - director->eye[axis]);
  director_unlock(director);
}

void cue_free(struct cue *cue) {
  free(cue->touches.items);
  for (int i = 0; i < CAMERA_LIMIT; i++)
    shared_release(cue->shots[i]);
  scene_spec_free(&cue->values);
}
