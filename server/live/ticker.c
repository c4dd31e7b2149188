#include "server/live/ticker.h"

#include "protocol/support/clock.h"
#include "protocol/support/shared.h"
#include "sim/support/log.h"

#include <string.h>

// A projector that takes longer than this to load a scene does not hold up the others.
#define PROJECTOR_WAIT_SECONDS 10.0
#define RELOAD_SECONDS 2.0
#define FENCE_POLL_SECONDS 0.25

// Passes on the captures that finish before `deadline`.
static void publish(struct ticker *ticker, double deadline) {
  struct stage *stage = ticker->stage;
  struct error ignored; // the next tick reports it
  for (struct snapshot *snapshot;
       (snapshot = capture_finish(&stage->capture, deadline - clock_seconds()));) {
    snapshot->stage_seconds[STAGE_STEP] = ticker->step_seconds;
    ticker->step_seconds = 0;
    if (gpu_check(&stage->scene->gpu, &ignored))
      feed_push(ticker->loader->feed, snapshot);
    else
      shared_release(snapshot);
  }
}

// Fades out once the next scene is loaded everywhere, swaps it in, and fades in.
static void change_scene(struct ticker *ticker) {
  double seconds = 1 / ticker->pace.rate;
  struct load_order next;
  bool loaded = loader_peek(ticker->loader, &next);
  ticker->waited = loaded ? ticker->waited + seconds : 0;
  bool leaving = loaded && (ticker->loader->feed->ready_epoch == next.epoch ||
                            ticker->failed_at > 0 || ticker->waited > PROJECTOR_WAIT_SECONDS);
  double fade = (leaving ? next.change_seconds : ticker->stage->order.change_seconds) / 2;
  double change = fade > 0 ? seconds / fade : 1;
  ticker->brightness = CLAMPED(ticker->brightness + (leaving ? -change : change), 0, 1);
  if (!leaving || ticker->brightness > 0)
    return;
  publish(ticker, clock_seconds() + FENCE_POLL_SECONDS);
  gpu_leave(&ticker->stage->scene->gpu);
  ticker->stage = loader_exchange(ticker->loader, ticker->stage);
  gpu_enter(&ticker->stage->scene->gpu);
  ticker->brightness = fade > 0 ? 0 : 1;
  ticker->failed_at = 0;
}

static bool context_works(struct ticker *ticker) {
  struct error error;
  if (gpu_check(&ticker->stage->scene->gpu, &error))
    return true;
  if (ticker->failed_at == 0)
    log_error("%s; loading the scene again", error.message);
  if (ticker->failed_at == 0 || clock_seconds() - ticker->failed_at > RELOAD_SECONDS) {
    ticker->failed_at = clock_seconds();
    director_reload(ticker->loader->director);
    loader_wake(ticker->loader);
  }
  return false;
}

static void tell_values(struct ticker *ticker) {
  cJSON *message = json_message("params");
  cJSON_AddNumberToObject(message, "epoch", ticker->stage->order.epoch);
  cJSON_AddNumberToObject(message, "time", ticker->pace.due);
  cJSON_AddItemToObject(message, "values",
                        scene_spec_values_to_json(&ticker->cue.values, &ticker->stage->order.spec));
  feed_notice(ticker->loader->feed, message);
}

static void tick(struct ticker *ticker) {
  struct cue *cue = &ticker->cue;
  bool was_paused = cue->paused;
  director_cue(ticker->loader->director, cue);
  double started = clock_seconds();
  stage_play(ticker->stage, cue);
  ticker->step_seconds += clock_seconds() - started;
  if (cue->load_waits)
    loader_wake(ticker->loader);
  if (cue->values_changed)
    tell_values(ticker);
  if (cue->paused != was_paused)
    status_set(ticker->loader->status, "paused", cJSON_CreateBool(cue->paused));

  struct capture *capture = &ticker->stage->capture;
  while (capture->pending == CAPTURE_DEPTH && !ticker->stopping)
    publish(ticker, clock_seconds() + 1 / ticker->pace.rate);
  struct moment moment = {cue->tick, ticker->pace.due,
                          .brightness = (float)(ticker->brightness * (1 - cue->darkness))};
  memcpy(moment.eye, cue->eye, sizeof moment.eye);
  if (!ticker->stopping)
    capture_begin(capture, moment);
}

static void *tick_until_stopped(void *context) {
  struct ticker *ticker = context;
  pthread_setname_np(pthread_self(), "tick");
  gpu_enter(&ticker->stage->scene->gpu);
  pace_init(&ticker->pace, ticker->loader->setup.rate, clock_seconds());
  while (!ticker->stopping) {
    change_scene(ticker);
    if (context_works(ticker))
      tick(ticker);
    if (pace_advance(&ticker->pace, clock_seconds()))
      status_set(ticker->loader->status, "speed", cJSON_CreateNumber(ticker->pace.speed));
    // A frame goes out the moment that it is back, unless the next step is due first.
    publish(ticker, ticker->pace.due);
    struct timespec due = clock_timespec(ticker->pace.due);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
  }
  stage_free(ticker->stage);
  cue_free(&ticker->cue);
  return NULL;
}

void ticker_start(struct ticker *ticker, struct loader *loader, struct stage *stage) {
  *ticker = (struct ticker){loader, .stage = stage, .brightness = 1};
  if (pthread_create(&ticker->thread, NULL, tick_until_stopped, ticker))
    abort();
}

void ticker_stop(struct ticker *ticker) {
  ticker->stopping = true;
  pthread_join(ticker->thread, NULL);
}
