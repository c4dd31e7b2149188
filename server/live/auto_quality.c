#include "server/live/auto_quality.h"

#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "protocol/support/workers.h"
#include "server/live/trial.h"
#include "server/show/fingerprint.h"

#include <malloc.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <xxhash.h>

// A trial rests for this many times as long as it works.
#define TRIAL_REST 2.0
#define FADE_SECONDS 1.0
#define TURN_POLL_SECONDS 0.0005

static uint64_t key_for(const struct auto_quality *quality, uint64_t fingerprint) {
  return XXH3_64bits_withSeed(&fingerprint, sizeof fingerprint, quality->machine);
}

static void choose_remembered(void *context, uint64_t fingerprint, enum quality *level) {
  const struct auto_quality *quality = context;
  const struct measurement *known =
      measurements_find(&quality->measurements, key_for(quality, fingerprint));
  if (known)
    *level = known->level;
}

// False once it is stopping.
static bool rest(struct auto_quality *quality, double seconds) {
  struct timespec until = clock_timespec(clock_seconds() + seconds);
  pthread_mutex_lock(&quality->lock);
  while (!quality->stopping && !pthread_cond_timedwait(&quality->changed, &quality->lock, &until))
    continue;
  bool stopping = quality->stopping;
  pthread_mutex_unlock(&quality->lock);
  return !stopping;
}

static bool scene_stays(struct auto_quality *quality) {
  struct running_level now;
  return director_running_level(quality->director, &now) && now.epoch == quality->running.epoch &&
         now.fingerprint == quality->running.fingerprint;
}

// Returns just as the tick thread has finished a tick, which leaves the longest gap.
static bool await_turn(void *context, double last_seconds) {
  struct auto_quality *quality = context;
  bool goes_on = rest(quality, TRIAL_REST * last_seconds);
  for (uint64_t ticks = quality->ticker->ticks; goes_on && quality->ticker->ticks == ticks;)
    goes_on = rest(quality, TURN_POLL_SECONDS);
  return goes_on && scene_stays(quality);
}

static void on_progress(void *context, const char *text) {
  (void)text;
  struct auto_quality *quality = context;
  if (!scene_stays(quality))
    quality->progress.cancelled = true;
}

static void prepare_trial(struct auto_quality *quality, struct trial *trial) {
  *trial = (struct trial){quality->setup, await_turn, quality};
  trial->setup.progress = &quality->progress;
  pthread_mutex_lock(&quality->lock);
  quality->progress = (struct progress){on_progress, quality};
  quality->progress.cancelled = quality->stopping;
  pthread_mutex_unlock(&quality->lock);
}

// Goes up until a level is too much. One that is called off says nothing about the machine.
static void try_higher(struct auto_quality *quality, struct measurement *result) {
  const struct running_level *running = &quality->running;
  struct load_order order;
  for (enum quality level = running->above, above;
       level != result->level &&
       director_copy_at_level(quality->director, running->epoch, level, &order, &above);
       level = above) {
    struct trial trial;
    struct error error;
    double load = 0;
    prepare_trial(quality, &trial);
    log_info("trying scene %s at %s quality, out of sight", running->scene, quality_names[level]);
    bool ran = trial_run(&trial, &order, &load, &error);
    scene_spec_free(&order.spec);
    malloc_trim(0);
    if (!ran && error.code == ERROR_UNAVAILABLE)
      return;
    if (ran)
      log_info("at %s quality it would take %.0f%% of each tick", quality_names[level], 100 * load);
    else
      log_warning("%s. It cannot run at %s quality", error.message, quality_names[level]);
    if (!ran || load > quality->rules.usable_load) {
      level_note_setback(result, (double)time(NULL));
      return;
    }
    result->level = level;
    result->load = load;
  }
}

// A fade is counted in ticks, so that of a scene which crawls must be shorter.
static void change_level(struct auto_quality *quality, enum quality level, double kept,
                         const char *reason) {
  if (!director_change_level(quality->director, quality->running.epoch,
                             FADE_SECONDS * CLAMPED(kept, 0, 1)))
    return;
  log_info("scene %s changes to %s quality, %s", quality->running.scene, quality_names[level],
           reason);
  loader_wake(quality->ticker->loader);
}

// Returns whether the scene must be watched afresh.
static bool act(struct auto_quality *quality, const struct level_watch *watch, double load,
                double kept) {
  const struct running_level *running = &quality->running;
  uint64_t key = key_for(quality, running->fingerprint);
  const struct measurement *known = measurements_find(&quality->measurements, key);
  double now = (double)time(NULL);
  enum level_action action = level_decide(&quality->rules, watch, running, known, now);
  if (action == LEVEL_CHANGE)
    change_level(quality, running->target, kept, "as measured on this machine");
  if (action == LEVEL_KEEP || action == LEVEL_CHANGE)
    return false;

  struct measurement result = known ? *known : (struct measurement){key};
  memcpy(result.scene, running->scene, sizeof result.scene);
  result.level = action == LEVEL_LOWER ? running->below : running->level;
  result.load = action == LEVEL_LOWER ? 0 : load;
  if (action == LEVEL_TRY) {
    // This stands if the trial ends the program, which would otherwise happen at every start.
    struct measurement if_fatal = result;
    level_note_setback(&if_fatal, now);
    measurements_put(&quality->measurements, if_fatal);
    try_higher(quality, &result);
  } else if (action != LEVEL_NOTE) {
    level_note_setback(&result, now);
  }
  measurements_put(&quality->measurements, result);
  director_choose_levels(quality->director, choose_remembered, quality);
  if (action == LEVEL_LOWER)
    change_level(quality, result.level, kept, "since this machine does not keep up");
  return action != LEVEL_NOTE;
}

struct counts {
  double seconds, busy_seconds, ticks, dropped;
};

static struct counts count(const struct ticker *ticker) {
  return (struct counts){clock_seconds(), 1e-9 * (double)ticker->busy_nanoseconds,
                         (double)ticker->ticks, (double)ticker->loader->feed->dropped};
}

static void watch_until_stopped(void *context) {
  struct auto_quality *quality = context;
  const double rate = quality->setup.rate;
  struct level_watch watch = {0};
  // A look spans enough ticks for one more or less not to matter.
  double look_seconds = fmax(quality->rules.look_seconds, 10 / rate);
  for (struct counts before = count(quality->ticker); rest(quality, look_seconds);
       before = count(quality->ticker)) {
    director_choose_levels(quality->director, choose_remembered, quality); // after an edit
    if (!scene_stays(quality)) {
      watch = (struct level_watch){0};
      if (!director_running_level(quality->director, &quality->running))
        quality->running.epoch = 0;
      continue;
    }
    struct counts after = count(quality->ticker);
    double seconds = after.seconds - before.seconds;
    double load = (after.busy_seconds - before.busy_seconds) / seconds;
    double kept =
        (after.ticks - before.ticks - (after.dropped - before.dropped) + 1) / (seconds * rate);
    // A machine that slept has not been overloaded for all that time.
    level_watch_add(&watch, &quality->rules, fmin(seconds, 2 * look_seconds), load, kept);
    if (!director_running_level(quality->director, &quality->running) ||
        act(quality, &watch, load, kept))
      watch = (struct level_watch){0};
  }
}

void auto_quality_open(struct auto_quality *quality, struct director *director,
                       struct scene_setup setup, struct level_rules rules) {
  *quality = (struct auto_quality){rules, director, setup};
  char machine[400];
  snprintf(machine, sizeof machine, "%s\n%s\n%d cores\n%g ticks", setup.device->renderer,
           setup.device->driver, workers_count(), setup.rate);
  fingerprint_add_text(&quality->machine, machine);
  measurements_open(&quality->measurements, setup.state_folder);
  director_choose_levels(director, choose_remembered, quality);
}

void auto_quality_close(struct auto_quality *quality) {
  measurements_free(&quality->measurements);
}

void auto_quality_start(struct auto_quality *quality, struct ticker *ticker) {
  quality->ticker = ticker;
  pthread_condattr_t monotonic;
  pthread_condattr_init(&monotonic);
  pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
  pthread_cond_init(&quality->changed, &monotonic);
  pthread_condattr_destroy(&monotonic);
  pthread_mutex_init(&quality->lock, NULL);
  quality->thread = thread_start(THREAD_QUALITY, watch_until_stopped, quality);
}

void auto_quality_stop(struct auto_quality *quality) {
  ASSERT_THREAD(THREAD_LOOP);
  pthread_mutex_lock(&quality->lock);
  quality->stopping = true;
  quality->progress.cancelled = true;
  pthread_cond_signal(&quality->changed);
  pthread_mutex_unlock(&quality->lock);
  pthread_join(quality->thread, NULL);
  pthread_cond_destroy(&quality->changed);
  pthread_mutex_destroy(&quality->lock);
}
