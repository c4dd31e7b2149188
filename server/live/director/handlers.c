// What each event does to the director.
#include "server/live/director/director_private.h"

#include "protocol/support/clock.h"

#include <math.h>
#include <string.h>

#define BLACKOUT_SECONDS 0.5

static bool let_play(struct director *director, const struct event *event, struct error *error) {
  if (director->locked && event->role == ROLE_GUEST)
    return REFUSE(error, ERROR_LOCKED, "the operator has locked guests out for now");
  director->touched_tick = director->tick;
  return true;
}

static bool queue_touch(struct director *director, const struct event *event, struct error *error) {
  if (event->type != EVENT_RELEASE) {
    if (!let_play(director, event, error))
      return false;
    if (director->paused || director->resting)
      return true;
  }
  return touch_queue_add(&director->touches, event, error);
}

#define HANDLER(name)                                                                            \
  static bool name(struct director *director, const struct event *event __attribute__((unused)), \
                   struct error *error __attribute__((unused)))

HANDLER(on_set) {
  return director_set(director, event->path, event->value, number_or(event->fade, 0), error);
}

HANDLER(on_scene) {
  return director_change_scene(director, event->name, event->fade, error);
}

HANDLER(on_preset) {
  return director_apply_preset(director, event->name, event->fade, error);
}

HANDLER(on_save_preset) {
  return director_save_preset(director, event->name, event->fade, error);
}

HANDLER(on_delete_preset) {
  return director_delete_preset(director, event->name, error);
}

HANDLER(on_playlist) {
  director->playing = !event->off;
  return director->show.programme.playlist_length ||
         REFUSE(error, ERROR_UNSUPPORTED, "this show has no playlist");
}

HANDLER(on_blackout) {
  director->blackout = !event->off;
  director->darkness_step = 1 / fmax(number_or(event->fade, BLACKOUT_SECONDS) * director->rate, 1);
  return true;
}

HANDLER(on_lock) {
  director->locked = !event->off;
  return true;
}

HANDLER(on_pause) {
  director->paused = true;
  return true;
}

HANDLER(on_resume) {
  director->paused = false;
  return true;
}

// The waiting touches came first, so the reset would have undone them. Releases still count.
HANDLER(on_reset) {
  struct touch_queue *queue = &director->touches;
  size_t kept = 0;
  for (size_t i = 0; i < queue->count; i++)
    if (queue->items[i].type == EVENT_RELEASE)
      queue->items[kept++] = queue->items[i];
  queue->count = kept;
  director->reset = true;
  return true;
}

static uint64_t in_a_second(const struct director *director) {
  return director->tick + 1 + (uint64_t)director->rate;
}

HANDLER(on_sketch) {
  return let_play(director, event, error) &&
         gallery_submit(&director->gallery, event, clock_seconds(), in_a_second(director), error);
}

HANDLER(on_approve_sketch) {
  return gallery_approve(&director->gallery, event->sketch.value, in_a_second(director), error);
}

HANDLER(on_remove_sketch) {
  return gallery_remove(&director->gallery, event->sketch.value, error);
}

HANDLER(on_clear_sketches) {
  gallery_clear(&director->gallery);
  return true;
}

HANDLER(on_sketch_approval) {
  gallery_set_rules(&director->gallery, !event->off, director->gallery.limit);
  return true;
}

HANDLER(on_sketch_limit) {
  gallery_set_rules(&director->gallery, director->gallery.needs_approval,
                    (int)lrint(event->limit.value));
  return true;
}

HANDLER(on_head) {
  memcpy(director->head, event->position.value, sizeof director->head);
  director->eye_returns = false;
  return true;
}

HANDLER(on_person) {
  return crowd_take_event(&director->crowd, event, error);
}

HANDLER(on_follow) {
  return director_follow(director, event, error);
}

bool director_submit(struct director *director, const struct event *event, struct error *error) {
  static bool (*const handlers[EVENT_TYPE_COUNT])(
      struct director *, const struct event *, struct error *) = {DIRECTOR_EVENTS(EVENT_HANDLER)};
  bool is_touch = event_is_touch(event);
  assert(is_touch || event_receiver(event->type) == TO_DIRECTOR);
  director_lock(director);
  // A tracker moves the head and people many times a second, and nothing of that is kept.
  director->settings_version += !is_touch && event->type != EVENT_HEAD &&
                                event->type != EVENT_PERSON && event->type != EVENT_SKETCH;
  bool ok = (is_touch ? queue_touch : handlers[event->type])(director, event, error);
  director_unlock(director);
  return ok;
}
