#include "server/host/shader_guard.h"

#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "server/host/watchdog.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

// A static function that takes a `struct shader_guard` needs its lock held.

static void tell_set_aside(struct shader_guard *guard, const struct shader_fault *fault,
                           const char *path) {
  error_set(&guard->news, ERROR_GPU,
            "%s: this shader is set aside, since it %s for the second time. Change the file, or "
            "go back to the show's own values, to try it again",
            path, fault->cause);
  log_error("%s", guard->news.message);
}

static void add_fault(struct shader_guard *guard, uint64_t stamp, const char *path,
                      const char *cause) {
  const struct shader_fault *fault = shader_faults_add(&guard->faults, stamp, path, cause);
  guard->blame_count++;
  if (shader_fault_standing(fault) == CODE_SET_ASIDE)
    tell_set_aside(guard, fault, path);
  else
    log_warning("%s: this shader may have %s, and is set aside if that happens again", path, cause);
}

static void mark_path(const struct shader_guard *guard, const struct shader_run *run,
                      char path[PATH_CAPACITY]) {
  snprintf(path, PATH_CAPACITY, "%s/shader-trial-%td", guard->state_folder, run - guard->runs);
}

static void end_run(struct shader_guard *guard, struct shader_run *run) {
  char path[PATH_CAPACITY];
  if (run->marked) {
    mark_path(guard, run, path);
    unlink(path);
  }
  *run = (struct shader_run){0};
}

static void blame_marks_left(struct shader_guard *guard) {
  for (struct shader_run *run = guard->runs; run < guard->runs + SHADER_RUN_LIMIT; run++) {
    char path[PATH_CAPACITY], *rest;
    struct bytes mark = {0};
    mark_path(guard, run, path);
    if (file_read(path, 2 * sizeof path, &mark, &(struct error){0})) {
      uint64_t stamp = strtoull((char *)mark.data, &rest, 16);
      if (*rest == ' ')
        add_fault(guard, stamp, rest + 1, "ended the program");
      unlink(path);
    }
    bytes_free(&mark);
  }
}

static enum code_standing standing(struct code_guard *hooks, const struct user_code *code) {
  struct shader_guard *guard = (struct shader_guard *)hooks;
  pthread_mutex_lock(&guard->lock);
  enum code_standing found = shader_fault_standing(shader_faults_find(&guard->faults, code->stamp));
  pthread_mutex_unlock(&guard->lock);
  return found;
}

static void enter(struct code_guard *hooks, const struct user_code *code, bool first_time) {
  struct shader_guard *guard = (struct shader_guard *)hooks;
  pthread_mutex_lock(&guard->lock);
  struct shader_run *run = guard->runs;
  while (run->code)
    run++;
  assert(run < guard->runs + SHADER_RUN_LIMIT - 1);
  *run = (struct shader_run){code, pthread_self()};
  if (first_time) {
    char path[PATH_CAPACITY], mark[PATH_CAPACITY + 20];
    mark_path(guard, run, path);
    snprintf(mark, sizeof mark, "%016" PRIx64 " %s", code->stamp, code->path);
    run->marked = file_write(path, mark, strlen(mark), &(struct error){0});
  }
  pthread_mutex_unlock(&guard->lock);
}

static void leave(struct code_guard *hooks) {
  struct shader_guard *guard = (struct shader_guard *)hooks;
  pthread_mutex_lock(&guard->lock);
  for (struct shader_run *run = guard->runs; run < guard->runs + SHADER_RUN_LIMIT; run++)
    if (run->code && pthread_equal(run->thread, pthread_self()))
      end_run(guard, run);
  pthread_mutex_unlock(&guard->lock);
}

static void blame(struct code_guard *hooks, const struct user_code *code) {
  struct shader_guard *guard = (struct shader_guard *)hooks;
  pthread_mutex_lock(&guard->lock);
  add_fault(guard, code->stamp, code->path, "lost the graphics context");
  pthread_mutex_unlock(&guard->lock);
}

static void report(struct code_guard *hooks, const struct error *error) {
  struct shader_guard *guard = (struct shader_guard *)hooks;
  pthread_mutex_lock(&guard->lock);
  guard->news = *error;
  pthread_mutex_unlock(&guard->lock);
}

// The one that has run longest, since the others may only be waiting behind it. False if none runs.
static bool blame_run(struct shader_guard *guard) {
  const struct shader_run *longest = NULL;
  for (const struct shader_run *run = guard->runs; run < guard->runs + SHADER_RUN_LIMIT; run++)
    if (run->code && (!longest || run->seconds > longest->seconds))
      longest = run;
  if (longest)
    add_fault(guard, longest->code->stamp, longest->code->path, "hung");
  for (struct shader_run *run = guard->runs; run < guard->runs + SHADER_RUN_LIMIT; run++)
    end_run(guard, run);
  return longest != NULL;
}

// Like the watchdog it counts its own beats, so that being suspended is no fault.
static void watch(void *context) {
  struct shader_guard *guard = context;
  pthread_mutex_lock(&guard->lock);
  while (!guard->stopping) {
    struct timespec due = clock_timespec(clock_seconds() + 1);
    if (!pthread_cond_timedwait(&guard->stop, &guard->lock, &due))
      continue;
    for (struct shader_run *run = guard->runs; run < guard->runs + SHADER_RUN_LIMIT; run++) {
      if (run->code && guard->timeout_seconds && ++run->seconds > guard->timeout_seconds) {
        log_error("%s has not finished in %" PRIu64 " seconds; starting again (see --watchdog)",
                  run->code->path, guard->timeout_seconds);
        blame_run(guard);
        watchdog_restart();
      }
    }
  }
  pthread_mutex_unlock(&guard->lock);
}

bool shader_guard_start(struct shader_guard *guard, const char *state_folder,
                        uint64_t timeout_seconds, struct error *error) {
  *guard =
      (struct shader_guard){{standing, enter, leave, blame, report}, state_folder, timeout_seconds};
  if (!shader_faults_open(&guard->faults, state_folder, error))
    return false;
  blame_marks_left(guard);
  pthread_condattr_t steady;
  pthread_condattr_init(&steady);
  pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
  pthread_cond_init(&guard->stop, &steady);
  pthread_condattr_destroy(&steady);
  pthread_mutex_init(&guard->lock, NULL);
  guard->thread = thread_start(THREAD_WORKER, watch, guard);
  return true;
}

void shader_guard_never_restart(struct shader_guard *guard) {
  pthread_mutex_lock(&guard->lock);
  guard->timeout_seconds = 0;
  pthread_mutex_unlock(&guard->lock);
}

void shader_guard_stop(struct shader_guard *guard) {
  pthread_mutex_lock(&guard->lock);
  guard->stopping = true;
  pthread_cond_signal(&guard->stop);
  pthread_mutex_unlock(&guard->lock);
  pthread_join(guard->thread, NULL);
  pthread_cond_destroy(&guard->stop);
  pthread_mutex_destroy(&guard->lock);
}

// A suspect would have been caught running, so only those without a fault can be the cause. The
// lock is kept, so that no thread leaves a mark before the program starts again.
void shader_guard_blame_hang(struct shader_guard *guard, const struct scene_spec *running) {
  pthread_mutex_lock(&guard->lock);
  if (blame_run(guard))
    return;
  for (int g = 0; g < running->group_count; g++) {
    const struct user_code *code = running->groups[g].code;
    if (code && !shader_faults_find(&guard->faults, code->stamp))
      add_fault(guard, code->stamp, code->path, "hung");
  }
}

void shader_guard_forgive(struct shader_guard *guard, const struct scene_spec *spec) {
  pthread_mutex_lock(&guard->lock);
  for (int g = 0; g < spec->group_count; g++)
    if (spec->groups[g].code)
      shader_faults_forget(&guard->faults, spec->groups[g].code->stamp);
  pthread_mutex_unlock(&guard->lock);
}

void shader_guard_review(struct shader_guard *guard, const struct show *show) {
  pthread_mutex_lock(&guard->lock);
  for (const struct show_scene *scene = show->scenes; scene < show->scenes + show->scene_count;
       scene++) {
    for (int g = 0; g < scene->spec.group_count; g++) {
      const struct user_code *code = scene->spec.groups[g].code;
      const struct shader_fault *fault =
          code ? shader_faults_find(&guard->faults, code->stamp) : NULL;
      if (fault && shader_fault_standing(fault) == CODE_SET_ASIDE)
        tell_set_aside(guard, fault, code->path);
    }
  }
  pthread_mutex_unlock(&guard->lock);
}

bool shader_guard_take_news(struct shader_guard *guard, struct error *news) {
  pthread_mutex_lock(&guard->lock);
  bool any = guard->news.code != ERROR_NONE;
  if (any)
    *news = guard->news;
  guard->news.code = ERROR_NONE;
  pthread_mutex_unlock(&guard->lock);
  return any;
}
