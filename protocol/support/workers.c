#include "protocol/support/workers.h"

#include "protocol/support/memory.h"
#include "protocol/support/thread.h"

#include <sched.h>

enum { WORKER_LIMIT = 32 };

struct batch {
  struct batch *next;
  void (*task)(void *context, size_t index);
  void *context;
  size_t count, begun, done;
};

static pthread_once_t started = PTHREAD_ONCE_INIT;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t added = PTHREAD_COND_INITIALIZER, finished = PTHREAD_COND_INITIALIZER;
static struct batch *waiting; // those with tasks that nobody has begun
static int thread_count;

// With the lock held.
static void run_next_task(struct batch *batch) {
  assert(batch->begun < batch->count);
  size_t index = batch->begun++;
  if (batch->begun == batch->count) {
    struct batch **link = &waiting;
    while (*link && *link != batch)
      link = &(*link)->next;
    *link = batch->next;
  }
  pthread_mutex_unlock(&lock);
  batch->task(batch->context, index);
  pthread_mutex_lock(&lock);
  if (++batch->done == batch->count)
    pthread_cond_broadcast(&finished);
}

static void work(void *context) {
  (void)context;
  pthread_mutex_lock(&lock);
  for (;;) {
    if (waiting)
      run_next_task(waiting);
    else
      pthread_cond_wait(&added, &lock);
  }
}

static void start_workers(void) {
  cpu_set_t allowed;
  int cores = sched_getaffinity(0, sizeof allowed, &allowed) ? 1 : CPU_COUNT(&allowed);
  thread_count = CLAMPED(cores, 1, WORKER_LIMIT);
  for (int i = 1; i < thread_count; i++)
    pthread_detach(thread_start(THREAD_WORKER, work, NULL));
}

int workers_count(void) {
  pthread_once(&started, start_workers);
  return thread_count;
}

void workers_run(size_t count, void (*task)(void *context, size_t index), void *context) {
  if (count < 2 || workers_count() < 2) {
    for (size_t index = 0; index < count; index++)
      task(context, index);
    return;
  }
  pthread_mutex_lock(&lock);
  struct batch batch = {waiting, task, context, count};
  waiting = &batch;
  for (size_t i = 1; i < SMALLER(count, (size_t)thread_count); i++)
    pthread_cond_signal(&added);
  while (batch.begun < count)
    run_next_task(&batch);
  while (batch.done < count)
    pthread_cond_wait(&finished, &lock);
  assert(waiting != &batch);
  pthread_mutex_unlock(&lock);
}
