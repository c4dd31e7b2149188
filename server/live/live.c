#include "server/live/live.h"

#include <string.h>

static bool submit_one(struct live *live, const cJSON *json, enum role role, uint32_t sender,
                       struct error *error) {
  struct event event;
  if (!event_parse(json, role, &event, error))
    return false;
  event.sender = sender;
  bool ok = director_submit(&live->director, &event, error);
  if (!event_is_touch(&event))
    loader_wake(&live->loader);
  return ok;
}

static bool submit(struct source *source, const cJSON *events, enum role role, uint32_t sender,
                   struct error *error) {
  struct live *live = (struct live *)source;
  if (room_service_takes(events))
    return room_service_submit(live->room, events, role, sender, error);
  if (!cJSON_IsArray(events))
    return submit_one(live, events, role, sender, error);
  int index = 0;
  for (const cJSON *json = events->child; json; json = json->next, index++)
    if (!event_parse(json, role, &(struct event){0}, error))
      return REFUSE_IN(error, "event %d of the list (none was applied)", index + 1);
  index = 0;
  for (const cJSON *json = events->child; json; json = json->next, index++)
    if (!submit_one(live, json, role, sender, error))
      return REFUSE_IN(error, "event %d of the list (those before it were applied)", index + 1);
  return true;
}

static void leave(struct source *source, uint32_t sender) {
  struct live *live = (struct live *)source;
  director_leave(&live->director, sender);
  room_service_leave(live->room, sender);
}

static cJSON *state(struct source *source) {
  return director_state(&((struct live *)source)->director);
}

bool live_start(struct live *live, struct show *show, struct scene_setup setup, struct feed *feed,
                struct error *error) {
  live->source = (struct source){submit, leave, state};
  memcpy(setup.room_size, show->room.size, sizeof setup.room_size);
  director_init(&live->director, show, setup.rate);
  struct load_order order;
  director_take_order(&live->director, &order);
  setup.progress = &(struct progress){0};
  struct stage *stage = stage_load(&order, setup, error);
  scene_spec_free(&order.spec);
  if (!stage) {
    director_free(&live->director);
    return false;
  }
  gpu_leave(&stage->scene->gpu);
  status_init(&live->status, feed);
  feed_announce(feed, stage->scene->manifest);
  loader_start(&live->loader, &live->director, feed, &live->status, setup, stage);
  ticker_start(&live->ticker, &live->loader, stage);
  return true;
}

void live_stop(struct live *live) {
  ticker_stop(&live->ticker);
  loader_stop(&live->loader);
  status_free(&live->status);
  director_free(&live->director);
}
