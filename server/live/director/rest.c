#include "server/live/director/rest.h"

#include "protocol/support/memory.h"
#include "server/live/director/director_private.h"

#define FADE_SECONDS 2.0

void director_set_resting(struct director *director, bool resting) {
  director_lock(director);
  director->settings_version += director->resting != resting;
  director->resting = resting;
  if (!director->tick)
    director->rest_darkness = resting;
  director_unlock(director);
}

bool director_is_resting(struct director *director) {
  director_lock(director);
  bool resting = director->resting;
  director_unlock(director);
  return resting;
}

void director_note_projectors(struct director *director, bool on, bool shuttered) {
  director_lock(director);
  director->settings_version += director->projectors_on != on || director->shuttered != shuttered;
  director->projectors_on = on;
  director->shuttered = shuttered;
  director_unlock(director);
}

void director_cue_rest(struct director *director, struct cue *cue) {
  ASSERT_LOCKED(director);
  double step = (director->resting ? 1 : -1) / (FADE_SECONDS * director->rate);
  director->rest_darkness = CLAMPED(director->rest_darkness + step, 0, 1);
  cue->rests = director->rest_darkness == 1;
}
