#include "server/live/ticker.h"

#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "protocol/support/shared.h"
#include "protocol/support/thread.h"
#include "server/live/director/rest.h"
#include "sim/engine/scene_code.h"

#include <math.h>
#include <string.h>

// A projector that takes longer than this to load a scene does not hold up the others.
#define PROJECTOR_WAIT_SECONDS 10.0
#define RELOAD_SECONDS 2.0
#define FENCE_POLL_SECONDS 0.25
#define RESTING_POLL_SECONDS 0.1

// Passes on the captures that finish before `deadline`.
static void publish(struct ticker *ticker, double deadline) {
  ASSERT_THREAD(THREAD_TICK);
  struct player *player = ticker->player;
  struct error ignored; // the next tick reports it
  for (struct snapshot *snapshot;
       (snapshot = capture_finish(&player->capture, deadline - clock_seconds()));) {
    snapshot->stage_seconds[STAGE_STEP] = ticker->step_seconds;
    ticker->step_seconds = 0;
    if (gpu_check(&player->scene->gpu, &ignored))
      feed_push(ticker->loader->feed, snapshot);
    else
      shared_release(snapshot);
  }
}

// Fades out once the next scene is loaded everywhere, swaps it in, and fades in.
static void change_scene(struct ticker *ticker) {
  ASSERT_THREAD(THREAD_TICK);
  assert(ticker->brightness >= 0 && ticker->brightness <= 1);
  double seconds = ticker->cue.rests ? RESTING_TICK_SECONDS : 1 / ticker->pace.rate;
  struct load_order next;
  bool loaded = loader_peek(ticker->loader, &next);
  ticker->waited = loaded ? ticker->waited + seconds : 0;
  bool leaving = loaded && (ticker->loader->feed->ready_epoch == next.epoch ||
                            ticker->failed_at > 0 || ticker->waited > PROJECTOR_WAIT_SECONDS);
  double fade = (leaving ? next.change_seconds : ticker->player->order.change_seconds) / 2;
  double change = fade > 0 ? seconds / fade : 1;
  ticker->brightness = CLAMPED(ticker->brightness + (leaving ? -change : change), 0, 1);
  if (!leaving || ticker->brightness > 0)
    return;
  publish(ticker, clock_seconds() + FENCE_POLL_SECONDS);
  gpu_leave(&ticker->player->scene->gpu);
  ticker->player = loader_exchange(ticker->loader, ticker->player);
  gpu_enter(&ticker->player->scene->gpu);
  ticker->brightness = fade > 0 ? 0 : 1;
  ticker->failed_at = 0;
}

static bool context_works(struct ticker *ticker) {
  struct error error;
  if (gpu_check(&ticker->player->scene->gpu, &error))
    return true;
  if (ticker->failed_at == 0)
    log_error("%s; loading the scene again", error.message);
  if (error.code == ERROR_GPU) // a lack of memory is mended by a lower level
    scene_code_blame(ticker->player->scene);
  if (ticker->failed_at == 0 || clock_seconds() - ticker->failed_at > RELOAD_SECONDS) {
    ticker->failed_at = clock_seconds();
    director_reload(ticker->loader->director, error.code == ERROR_TOO_LARGE);
    loader_wake(ticker->loader);
  }
  return false;
}

static void tell_values(struct ticker *ticker) {
  cJSON *message = json_message("params");
  cJSON_AddNumberToObject(message, "epoch", ticker->player->order.epoch);
  cJSON_AddNumberToObject(message, "time", ticker->pace.due);
  cJSON_AddItemToObject(
      message, "values",
      scene_spec_values_to_json(&ticker->cue.values, &ticker->player->order.spec));
  feed_notice(ticker->loader->feed, message);
}

static void tick(struct ticker *ticker) {
  ASSERT_THREAD(THREAD_TICK);
  struct cue *cue = &ticker->cue;
  bool was_paused = cue->paused;
  director_cue(ticker->loader->director, cue);
  double started = clock_seconds();
  player_play(ticker->player, cue);
  cue->camera_touched = !cue->paused && ticker->player->camera_fingers.touches.count;
  ticker->step_seconds += clock_seconds() - started;
  if (cue->load_waits)
    loader_wake(ticker->loader);
  if (cue->values_changed)
    tell_values(ticker);
  if (cue->paused != was_paused)
    status_set(ticker->loader->status, "paused", cJSON_CreateBool(cue->paused));

  struct capture *capture = &ticker->player->capture;
  while (capture->pending == CAPTURE_DEPTH && !ticker->stopping)
    publish(ticker, clock_seconds() + 1 / ticker->pace.rate);
  struct moment moment = {cue->tick, ticker->pace.due,
                          .brightness = (float)(ticker->brightness * (1 - cue->darkness))};
  memcpy(moment.eye, cue->eye, sizeof moment.eye);
  capture->demand = feed_demand(ticker->loader->feed);
  if (!ticker->stopping)
    capture_begin(capture, moment);
}

// The time is not lost, so the pace starts afresh.
static void rest(struct ticker *ticker) {
  double until = clock_seconds() + RESTING_TICK_SECONDS;
  publish(ticker, until);
  struct timespec pause = clock_timespec(RESTING_POLL_SECONDS);
  while (clock_seconds() < until && !ticker->stopping &&
         director_is_resting(ticker->loader->director))
    nanosleep(&pause, NULL);
  pace_init(&ticker->pace, ticker->pace.rate, fmax(clock_seconds(), ticker->pace.due));
  status_set(ticker->loader->status, "speed", cJSON_CreateNumber(ticker->pace.speed));
}

static void tick_until_stopped(void *context) {
  struct ticker *ticker = context;
  gpu_enter(&ticker->player->scene->gpu);
  pace_init(&ticker->pace, ticker->loader->setup.rate, clock_seconds());
  while (!ticker->stopping) {
    double woke = clock_seconds();
    change_scene(ticker);
    if (context_works(ticker))
      tick(ticker);
    if (pace_advance(&ticker->pace, clock_seconds()))
      status_set(ticker->loader->status, "speed", cJSON_CreateNumber(ticker->pace.speed));
    // A frame goes out the moment that it is back, unless the next step is due first.
    publish(ticker, ticker->pace.due);
    ticker->busy_nanoseconds += (uint64_t)(1e9 * (clock_seconds() - woke));
    ticker->ticks++;
    if (ticker->cue.rests)
      rest(ticker);
    struct timespec due = clock_timespec(ticker->pace.due);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
  }
  player_free(ticker->player);
  cue_free(&ticker->cue);
}

void ticker_start(struct ticker *ticker, struct loader *loader, struct player *player) {
  *ticker = (struct ticker){loader, .player = player, .brightness = 1};
  ticker->thread = thread_start(THREAD_TICK, tick_until_stopped, ticker);
}

void ticker_stop(struct ticker *ticker) {
  ASSERT_THREAD(THREAD_LOOP);
  ticker->stopping = true;
  pthread_join(ticker->thread, NULL);
}
