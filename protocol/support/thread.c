#include "protocol/support/thread.h"

#include "protocol/support/memory.h"

#include <stdlib.h>

static _Thread_local enum thread_kind current;

__attribute__((constructor)) static void name_main_thread(void) {
  current = THREAD_LOOP;
}

struct job {
  enum thread_kind kind;
  void (*run)(void *context);
  void *context;
};

static void *run_job(void *given) {
  static const char *const names[] = {
#define X(constant, name) name,
      THREAD_KINDS(X)
#undef X
  };
  struct job job = *(struct job *)given;
  free(given);
  current = job.kind;
  pthread_setname_np(pthread_self(), names[job.kind]);
  job.run(job.context);
  return NULL;
}

pthread_t thread_start(enum thread_kind kind, void (*run)(void *context), void *context) {
  assert(kind != THREAD_OTHER && kind != THREAD_LOOP);
  pthread_t thread;
  if (pthread_create(&thread, NULL, run_job,
                     duplicate(&(struct job){kind, run, context}, 1, sizeof(struct job))))
    abort();
  return thread;
}

enum thread_kind thread_current(void) {
  return current;
}
