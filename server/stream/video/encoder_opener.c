#include "server/stream/video/encoder_opener.h"

#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/thread.h"

#include <stdlib.h>

void opener_report_fallback(struct encoder_opener *opener, const struct error *cause) {
  if (!atomic_exchange(&opener->fallback_logged, true))
    log_warning("%s; software encodes the video that it cannot", cause->message);
}

static bool open_encoder(struct encoder_opener *opener, struct encoder_order *order) {
  ASSERT_THREAD(THREAD_VIDEO);
  struct error error;
  if (order->may_use_hardware && opener->hardware) {
    if (video_encoder_open(&order->encoder, opener->hardware, &order->settings, &error))
      return true;
    opener_report_fallback(opener, &error);
  }
  if (video_encoder_open(&order->encoder, &software_encoder, &order->settings, &error))
    return true;
  if (!opener->failure_logged)
    log_warning("%s; pages get exact frames instead", error.message);
  opener->failure_logged = true;
  return false;
}

static void work_until_stopped(void *context) {
  struct encoder_opener *opener = context;
  pthread_mutex_lock(&opener->lock);
  while (opener->orders || !opener->stopping) {
    struct encoder_order *order = opener->working_on = opener->orders;
    if (!order) {
      pthread_cond_wait(&opener->changed, &opener->lock);
      continue;
    }
    opener->orders = order->next;
    order->queued = false;
    bool discarded = order->discarded;
    pthread_mutex_unlock(&opener->lock);
    if (discarded) {
      video_encoder_close(&order->encoder);
      free(order);
    } else {
      order->state = open_encoder(opener, order) ? OPENING_DONE : OPENING_FAILED;
    }
    pthread_mutex_lock(&opener->lock);
    opener->working_on = NULL;
    pthread_cond_broadcast(&opener->changed);
  }
  pthread_mutex_unlock(&opener->lock);
}

struct encoder_opener *opener_start(const struct encoder_kind *hardware) {
  struct encoder_opener *opener = allocate(1, sizeof *opener);
  opener->hardware = hardware;
  pthread_mutex_init(&opener->lock, NULL);
  pthread_cond_init(&opener->changed, NULL);
  opener->thread = thread_start(THREAD_VIDEO, work_until_stopped, opener);
  return opener;
}

void opener_stop(struct encoder_opener *opener) {
  if (!opener)
    return;
  pthread_mutex_lock(&opener->lock);
  opener->stopping = true;
  pthread_cond_broadcast(&opener->changed);
  pthread_mutex_unlock(&opener->lock);
  pthread_join(opener->thread, NULL);
  pthread_cond_destroy(&opener->changed);
  pthread_mutex_destroy(&opener->lock);
  free(opener);
}

// In order, so that hardware is given back before more is asked for.
static void enqueue(struct encoder_opener *opener, struct encoder_order *order, bool discarded) {
  pthread_mutex_lock(&opener->lock);
  order->discarded = discarded;
  if (!order->queued) {
    struct encoder_order **end = &opener->orders;
    while (*end)
      end = &(*end)->next;
    order->next = NULL;
    order->queued = true;
    *end = order;
  }
  pthread_cond_broadcast(&opener->changed);
  pthread_mutex_unlock(&opener->lock);
}

struct encoder_order *opener_order(struct encoder_opener *opener, struct video_settings settings,
                                   bool may_use_hardware) {
  struct encoder_order *order = allocate(1, sizeof *order);
  order->settings = settings;
  order->may_use_hardware = may_use_hardware;
  enqueue(opener, order, false);
  return order;
}

void opener_discard(struct encoder_opener *opener, struct encoder_order *order) {
  if (order)
    enqueue(opener, order, true);
}

void opener_wait(struct encoder_opener *opener) {
  pthread_mutex_lock(&opener->lock);
  while (opener->orders || opener->working_on)
    pthread_cond_wait(&opener->changed, &opener->lock);
  pthread_mutex_unlock(&opener->lock);
}
