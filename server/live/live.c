#include "server/live/live.h"

#include "protocol/support/thread.h"

bool live_apply(struct live *live, const struct event *event, struct error *error) {
  bool ok = director_submit(live->director, event, error);
  if (!event_is_touch(event) && event->type != EVENT_PERSON)
    loader_wake(&live->loader);
  return ok;
}

bool live_start(struct live *live, struct director *director, struct scene_setup setup,
                struct level_rules rules, struct feed *feed, struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  struct load_order order;
  live->director = director;
  auto_quality_open(&live->quality, director, setup, rules);
  director_take_order(live->director, &order);
  setup.progress = &(struct progress){0};
  struct player *player = player_load_largest(director, &order, setup, error);
  scene_spec_free(&order.spec);
  if (!player) {
    auto_quality_close(&live->quality);
    director_free(live->director);
    return false;
  }
  director_order_started(live->director, &player->order);
  gpu_leave(&player->scene->gpu);
  status_init(&live->status, feed);
  feed_announce(feed, player->scene->manifest);
  loader_start(&live->loader, live->director, feed, &live->status, setup, player);
  ticker_start(&live->ticker, &live->loader, player);
  auto_quality_start(&live->quality, &live->ticker);
  return true;
}

void live_stop(struct live *live) {
  ASSERT_THREAD(THREAD_LOOP);
  auto_quality_stop(&live->quality);
  auto_quality_close(&live->quality);
  ticker_stop(&live->ticker);
  loader_stop(&live->loader);
  status_free(&live->status);
  director_free(live->director);
}
