// Opens and closes the room by the clock: rests the show, switches the projectors, and tells the
// operators how both stand. It runs on the loop's thread.
#pragma once

#include "server/live/director/director.h"
#include "server/power/opening.h"
#include "server/power/projectors.h"
#include "server/stream/encoding/feed.h"

struct power_host {
  struct feed *feed;
  struct director *director;
  struct opening opening;
  struct projectors projectors;
  struct opening_state state; // as of `decided_at`
  time_t decided_at;
  cJSON *told; // the last "hours" message
};

// Before the first tick, so that a start at night shows nothing. On failure there is nothing to
// stop.
bool power_host_start(struct power_host *power, const struct room *room, const char *state_folder,
                      struct feed *feed, struct error *error);
void power_host_direct(struct power_host *power, struct director *director);

// The projectors stay as they are, since the server may be back at once.
void power_host_stop(struct power_host *power);

// For every beat.
void power_host_follow(struct power_host *power);

// After the show has been read again.
void power_host_take_room(struct power_host *power, const struct room *room);

// One of POWER_EVENTS.
bool power_host_apply(struct power_host *power, const struct event *event, struct error *error);

// Adds `hours` and `projectors` to the body of /api/state.
void power_host_describe(const struct power_host *power, cJSON *state);

static inline bool power_host_is_closed(const struct power_host *power) {
  return power->state.verdict.phase == HOURS_CLOSED;
}
