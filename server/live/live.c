#include "server/live/live.h"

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

bool live_submit(struct live *live, const cJSON *events, enum role role, uint32_t sender,
                 struct error *error) {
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

bool live_start(struct live *live, struct scene_setup setup, struct feed *feed,
                struct error *error) {
  struct load_order order;
  director_take_order(&live->director, &order);
  setup.progress = &(struct progress){0};
  struct stage *stage = stage_load(&order, setup, error);
  scene_spec_free(&order.spec);
  if (!stage) {
    director_free(&live->director);
    return false;
  }
  director_order_staged(&live->director, &stage->order);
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
