#include "server/live/loader.h"

#include "protocol/support/log.h"
#include "protocol/support/thread.h"

#include <malloc.h>
#include <string.h>

static void on_progress(void *context, const char *text) {
  status_set(((struct loader *)context)->status, "loading", cJSON_CreateString(text));
}

// Called, and returns, with the lock held.
static void load(struct loader *loader) {
  ASSERT_THREAD(THREAD_LOAD);
  assert(!loader->loading && !loader->ready);
  loader->progress = (struct progress){on_progress, loader};
  loader->loading = true;
  pthread_mutex_unlock(&loader->lock);
  struct error error;
  on_progress(loader, loader->order.spec.title);
  struct player *player =
      player_load_largest(loader->director, &loader->order, loader->setup, &error);
  if (player) {
    gpu_wait(&player->scene->gpu);
    gpu_leave(&player->scene->gpu);
    feed_announce(loader->feed, player->scene->manifest);

  } else if (!progress_cancelled(&loader->progress)) {
    log_error("%s", error.message);
    status_report(loader->status, error.message);
  }
  status_set(loader->status, "loading", cJSON_CreateNull());

  pthread_mutex_lock(&loader->lock);
  if (!player)
    director_order_failed(loader->director, &loader->order, &loader->running_spec);
  scene_spec_free(&loader->order.spec);
  loader->loading = false;
  loader->ready = player;
}

static void discard(struct loader *loader, struct player **slot) {
  ASSERT_THREAD(THREAD_LOAD);
  assert(*slot);
  struct player *player = *slot;
  *slot = NULL;
  pthread_mutex_unlock(&loader->lock);
  player_free(player);
  malloc_trim(0); // or the largest scene would set the size of the process for good
  pthread_mutex_lock(&loader->lock);
}

static void work_until_stopped(void *context) {
  struct loader *loader = context;
  pthread_mutex_lock(&loader->lock);
  for (;;) {
    if (loader->retired)
      discard(loader, &loader->retired);
    else if (loader->ready &&
             (loader->stopping || !director_order_stands(loader->director, &loader->ready->order)))
      discard(loader, &loader->ready);
    else if (loader->stopping)
      break;
    else if (!loader->ready && director_take_order(loader->director, &loader->order))
      load(loader);
    else
      pthread_cond_wait(&loader->changed, &loader->lock);
  }
  pthread_mutex_unlock(&loader->lock);
}

void loader_start(struct loader *loader, struct director *director, struct feed *feed,
                  struct status *status, struct scene_setup setup, const struct player *first) {
  *loader = (struct loader){director, feed, status, setup};
  loader->setup.progress = &loader->progress;
  scene_spec_copy(&loader->running_spec, &first->order.spec);
  pthread_mutex_init(&loader->lock, NULL);
  pthread_cond_init(&loader->changed, NULL);
  loader->thread = thread_start(THREAD_LOAD, work_until_stopped, loader);
}

void loader_stop(struct loader *loader) {
  ASSERT_THREAD(THREAD_LOOP);
  pthread_mutex_lock(&loader->lock);
  loader->stopping = true;
  loader->progress.cancelled = true;
  pthread_cond_signal(&loader->changed);
  pthread_mutex_unlock(&loader->lock);
  pthread_join(loader->thread, NULL);
  scene_spec_free(&loader->running_spec);
  pthread_cond_destroy(&loader->changed);
  pthread_mutex_destroy(&loader->lock);
}

void loader_wake(struct loader *loader) {
  pthread_mutex_lock(&loader->lock);
  if (loader->loading && !director_order_stands(loader->director, &loader->order))
    loader->progress.cancelled = true;
  pthread_cond_signal(&loader->changed);
  pthread_mutex_unlock(&loader->lock);
}

static bool is_ready(struct loader *loader) {
  return loader->ready && !loader->retired &&
         director_order_stands(loader->director, &loader->ready->order);
}

bool loader_peek(struct loader *loader, struct load_order *order) {
  ASSERT_THREAD(THREAD_TICK);
  pthread_mutex_lock(&loader->lock);
  bool ready = is_ready(loader);
  if (ready)
    *order = loader->ready->order;
  pthread_mutex_unlock(&loader->lock);
  return ready;
}

struct player *loader_exchange(struct loader *loader, struct player *running) {
  ASSERT_THREAD(THREAD_TICK);
  pthread_mutex_lock(&loader->lock);
  if (is_ready(loader) && director_order_started(loader->director, &loader->ready->order)) {
    loader->retired = running;
    running = loader->ready;
    loader->ready = NULL;

    scene_spec_free(&loader->running_spec);
    scene_spec_copy(&loader->running_spec, &running->order.spec);
    pthread_cond_signal(&loader->changed);
  }
  pthread_mutex_unlock(&loader->lock);
  return running;
}
