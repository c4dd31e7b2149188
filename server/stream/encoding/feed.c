#include "server/stream/encoding/feed.h"

#include "protocol/support/shared.h"
#include "protocol/support/thread.h"

#include <stdlib.h>
#include <string.h>

static struct snapshot *take_oldest(struct feed *feed) {
  assert(feed->snapshot_count > 0 && feed->snapshot_count <= FEED_DEPTH);
  struct snapshot *oldest = feed->snapshots[0];
  memmove(feed->snapshots, feed->snapshots + 1, (size_t)--feed->snapshot_count * sizeof(void *));
  return oldest;
}

static void encode_until_stopped(void *context) {
  ASSERT_THREAD(THREAD_ENCODE);
  struct feed *feed = context;
  pthread_mutex_lock(&feed->lock);
  while (!feed->stopping) {
    if (!feed->snapshot_count || feed->bundle_count == FEED_DEPTH) {
      pthread_cond_wait(&feed->changed, &feed->lock);
      continue;
    }
    struct snapshot *snapshot = take_oldest(feed);
    pthread_mutex_unlock(&feed->lock);
    struct bundle *bundle = chains_encode(&feed->chains, snapshot);
    shared_release(snapshot);
    pthread_mutex_lock(&feed->lock);
    feed->bundles[feed->bundle_count++] = bundle;
    uv_async_send(&feed->wake);
  }
  pthread_mutex_unlock(&feed->lock);
}

static void deliver(uv_async_t *wake) {
  ASSERT_THREAD(THREAD_LOOP);
  struct feed *feed = wake->data;
  struct bundle *bundles[FEED_DEPTH];
  pthread_mutex_lock(&feed->lock);
  int count = feed->bundle_count;
  memcpy(bundles, feed->bundles, sizeof bundles);
  struct manifest *announced = feed->announced;
  cJSON *notices = feed->notices;
  struct assets *attachments = feed->attachments;
  feed->attachments = NULL;
  feed->bundle_count = 0;
  feed->announced = NULL;
  feed->notices = NULL;
  if (feed->snapshot_count)
    pthread_cond_signal(&feed->changed);
  pthread_mutex_unlock(&feed->lock);

  const struct feed_listener *listener = &feed->listener;
  if (announced)
    listener->announce(listener->context, announced);
  if (attachments)
    listener->attach(listener->context, attachments);
  for (const cJSON *notice = notices ? notices->child : NULL; notice; notice = notice->next)
    listener->notice(listener->context, notice);
  for (int i = 0; i < count; i++) {
    listener->bundle(listener->context, bundles[i]);
    shared_release(bundles[i]);
  }
  shared_release(announced);
  shared_release(attachments);
  cJSON_Delete(notices);
}

void feed_start(struct feed *feed, uv_loop_t *loop, struct feed_listener listener) {
  ASSERT_THREAD(THREAD_LOOP);
  memset(feed, 0, sizeof *feed);
  feed->listener = listener;
  pthread_mutex_init(&feed->lock, NULL);
  pthread_cond_init(&feed->changed, NULL);
  uv_async_init(loop, &feed->wake, deliver);
  feed->wake.data = feed;
  feed->thread = thread_start(THREAD_ENCODE, encode_until_stopped, feed);
}

void feed_stop(struct feed *feed) {
  ASSERT_THREAD(THREAD_LOOP);
  pthread_mutex_lock(&feed->lock);
  feed->stopping = true;
  pthread_cond_signal(&feed->changed);
  pthread_mutex_unlock(&feed->lock);
  pthread_join(feed->thread, NULL);
  uv_close((uv_handle_t *)&feed->wake, NULL);
  while (feed->snapshot_count)
    shared_release(take_oldest(feed));
  for (int i = 0; i < feed->bundle_count; i++)
    shared_release(feed->bundles[i]);
  shared_release(feed->announced);
  shared_release(feed->attachments);
  cJSON_Delete(feed->notices);
  chains_free(&feed->chains);
  pthread_cond_destroy(&feed->changed);
  pthread_mutex_destroy(&feed->lock);
}

void feed_push(struct feed *feed, struct snapshot *snapshot) {
  assert(snapshot->manifest);
  pthread_mutex_lock(&feed->lock);
  if (feed->snapshot_count == FEED_DEPTH) {
    shared_release(take_oldest(feed));
    feed->dropped++;
  }
  feed->snapshots[feed->snapshot_count++] = snapshot;
  pthread_cond_signal(&feed->changed);
  pthread_mutex_unlock(&feed->lock);
}

void feed_set_demand(struct feed *feed, const struct picture_demand *demand) {
  pthread_mutex_lock(&feed->lock);
  feed->demand = *demand;
  pthread_mutex_unlock(&feed->lock);
}

struct picture_demand feed_demand(struct feed *feed) {
  pthread_mutex_lock(&feed->lock);
  struct picture_demand demand = feed->demand;
  pthread_mutex_unlock(&feed->lock);
  return demand;
}

void feed_announce(struct feed *feed, const struct manifest *manifest) {
  pthread_mutex_lock(&feed->lock);
  SHARED_ASSIGN(&feed->announced, manifest);
  pthread_mutex_unlock(&feed->lock);
  uv_async_send(&feed->wake);
}

void feed_attach(struct feed *feed, const struct assets *assets) {
  struct assets *copy = assets_share(assets);
  pthread_mutex_lock(&feed->lock);
  shared_release(feed->attachments);
  feed->attachments = copy;
  pthread_mutex_unlock(&feed->lock);
  uv_async_send(&feed->wake);
}

void feed_notice(struct feed *feed, cJSON *message) {
  assert(json_text(message, "type", NULL));

  pthread_mutex_lock(&feed->lock);
  if (!feed->notices)
    feed->notices = cJSON_CreateObject();
  json_keep_by_type(feed->notices, message);
  pthread_mutex_unlock(&feed->lock);
  uv_async_send(&feed->wake);
}
