#include "server/stream/relay/relay.h"

#include "protocol/support/clock.h"
#include "protocol/support/shared.h"
#include "protocol/support/thread.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct asset_writer {
  const struct relay_sink *sink;
  const struct assets *assets;
};

static bool write_asset(void *context, const char *hash) {
  const struct asset_writer *writer = context;
  const struct asset *asset = writer->assets ? assets_find(writer->assets, hash) : NULL;
  return !asset || !writer->sink->write_asset ||
         writer->sink->write_asset(writer->sink->context, asset);
}

static bool write_message(const struct relay *relay, enum record_kind kind, const cJSON *message,
                          const struct assets *assets) {
  const struct relay_sink *sink = &relay->sink;
  struct bytes text = {0};
  json_print(message, &text);
  bool ok = assets_visit_references(message, write_asset, &(struct asset_writer){sink, assets}) &&
            sink->write(sink->context, (struct record){kind, text.data, text.size});
  bytes_free(&text);
  return ok;
}

static bool write_scene(const struct relay *relay, const struct manifest *scene) {
  return write_message(relay, RECORD_SCENE, scene->message, &scene->assets);
}

// What goes with one frame.
struct batch {
  struct bundle *bundle;
  bool starts_chapter;
  struct manifest *upcoming;
  cJSON *notices;
  struct assets *attachments;
};

// The hub's own delta serves whenever it builds on what was written.
static struct packet *frame_for(struct relay *relay, const struct batch *batch) {
  const struct snapshot *snapshot = batch->bundle->snapshot;
  const struct packet *delta = batch->bundle->deltas[0];
  if (batch->starts_chapter)
    return encode_refresh(&relay->encoder, snapshot, 0);
  if (delta && delta->header.base == relay->last->sequence &&
      (!delta->older_base || (relay->before && delta->older_base == relay->before->sequence)))
    return shared_retain(delta);
  return encode_delta(&relay->encoder, snapshot, relay->last, relay->before);
}

// A reader that starts at a chapter needs video at once. It gets the last size's run again, and any
// picture that stands still. Other streams reach it with their next key frame.
static bool write_videos(struct relay *relay, const struct batch *batch) {
  const struct video_layout *video = &batch->bundle->snapshot->manifest->video;
  bool ok = true;
  for (uint32_t i = 0; ok && i < video_stream_count(video); i++) {
    const struct video_frame *latest = batch->bundle->videos[i];
    if (!latest)
      continue;
    bool again = batch->starts_chapter && (!relay->last || !latest->previous ||
                                           latest->header.size == video->size_count - 1);
    struct video_backlog backlog;
    video_backlog_find(&backlog, latest, again ? 0 : relay->videos_written[i]);
    for (uint32_t k = 0; ok && k < backlog.count; k++) {
      const struct packet *packet = backlog.frames[k]->packet;
      ok = relay->sink.write(relay->sink.context,
                             (struct record){RECORD_VIDEO, packet->data, packet->size});
    }
    relay->videos_written[i] = latest->serial;
  }
  return ok;
}

static void write_batch(struct relay *relay, const struct batch *batch) {
  ASSERT_THREAD(THREAD_RELAY);
  const struct relay_sink *sink = &relay->sink;
  const struct snapshot *snapshot = batch->bundle->snapshot;
  bool ok =
      !batch->starts_chapter || (sink->write(sink->context, (struct record){RECORD_CHAPTER}) &&
                                 write_scene(relay, snapshot->manifest));

  for (const cJSON *notice = batch->notices ? batch->notices->child : NULL; ok && notice;
       notice = notice->next)
    ok = write_message(relay, RECORD_NOTICE, notice, batch->attachments);
  ok = ok && write_videos(relay, batch);
  struct packet *packet = ok ? frame_for(relay, batch) : NULL;
  ok = ok && sink->write(sink->context, (struct record){RECORD_FRAME, packet->data, packet->size});
  shared_release(packet);
  // After the frame, as a reader that has just joined holds only one scene that has had none.
  ok = ok && (!batch->upcoming || write_scene(relay, batch->upcoming));
  SHARED_ASSIGN(&relay->before, ok && !batch->starts_chapter ? relay->last : NULL);
  SHARED_ASSIGN(&relay->last, ok ? snapshot : NULL);
}

// With the lock held. False while a failed sink is left alone.
static bool take_batch(struct relay *relay, struct batch *batch) {
  ASSERT_THREAD(THREAD_RELAY);
  assert(relay->count > 0 && relay->count <= RELAY_DEPTH);
  *batch = (struct batch){relay->bundles[relay->first]};
  relay->first = (relay->first + 1) % RELAY_DEPTH;
  relay->count--;
  const struct manifest *scene = batch->bundle->snapshot->manifest;
  double since = clock_seconds() - relay->chapter_at;
  if (!relay->last && since < relay->sink.retry_seconds)
    return false;
  batch->starts_chapter = !relay->last || relay->last->manifest != scene ||
                          since > relay->sink.chapter_seconds ||
                          (relay->chapter_wanted && since > relay->sink.retry_seconds);
  if (batch->starts_chapter) {
    relay->chapter_wanted = false;
    relay->chapter_at = clock_seconds();
    cJSON_Delete(relay->fresh_notices);
    relay->fresh_notices = cJSON_Duplicate(relay->notices, true);
  }
  if ((batch->starts_chapter || relay->scene_is_fresh) && relay->scenes[0] != scene)
    batch->upcoming = shared_retain(relay->scenes[0]);
  batch->notices = relay->fresh_notices;
  batch->attachments = shared_retain(relay->attachments);
  relay->fresh_notices = NULL;
  relay->scene_is_fresh = false;
  return true;
}

static void write_until_stopped(void *context) {
  struct relay *relay = context;
  bool usable = !relay->sink.prepare || relay->sink.prepare(relay->sink.context);
  pthread_mutex_lock(&relay->lock);
  while (relay->count || !relay->stopping) {
    if (!relay->count) {
      pthread_cond_wait(&relay->changed, &relay->lock);
      continue;
    }
    struct batch batch;
    bool due = take_batch(relay, &batch);
    pthread_mutex_unlock(&relay->lock);
    if (due && usable)
      write_batch(relay, &batch);
    shared_release(batch.bundle);
    shared_release(batch.upcoming);
    shared_release(batch.attachments);
    cJSON_Delete(batch.notices);
    pthread_mutex_lock(&relay->lock);
  }
  pthread_mutex_unlock(&relay->lock);
}

void relay_start(struct relay *relay, struct relay_sink sink) {
  *relay = (struct relay){.sink = sink, .notices = cJSON_CreateObject(), .chapter_at = -INFINITY};
  pthread_mutex_init(&relay->lock, NULL);
  pthread_cond_init(&relay->changed, NULL);
  relay->thread = thread_start(THREAD_RELAY, write_until_stopped, relay);
}

void relay_stop(struct relay *relay) {
  pthread_mutex_lock(&relay->lock);
  relay->stopping = true;
  pthread_cond_signal(&relay->changed);
  pthread_mutex_unlock(&relay->lock);
  pthread_join(relay->thread, NULL);
  const void *held[] = {relay->scenes[0], relay->scenes[1], relay->attachments, relay->last,
                        relay->before};
  for (size_t i = 0; i < sizeof held / sizeof held[0]; i++)
    shared_release(held[i]);
  cJSON_Delete(relay->notices);
  cJSON_Delete(relay->fresh_notices);
  encoder_free(&relay->encoder);
  pthread_cond_destroy(&relay->changed);
  pthread_mutex_destroy(&relay->lock);
}

void relay_announce(struct relay *relay, const struct manifest *manifest) {
  ASSERT_THREAD(THREAD_LOOP);
  pthread_mutex_lock(&relay->lock);
  // The one that is running must stay, however many others are announced and called off.
  if (!relay->scenes[1] || relay->running == relay->scenes[0])
    SHARED_ASSIGN(&relay->scenes[1], relay->scenes[0]);
  SHARED_ASSIGN(&relay->scenes[0], manifest);
  relay->scene_is_fresh = true;
  pthread_mutex_unlock(&relay->lock);
}

void relay_notice(struct relay *relay, const cJSON *notice, const struct assets *attachments) {
  ASSERT_THREAD(THREAD_LOOP);
  if (cJSON_IsTrue(json_get(notice, "local")) ||
      (relay->sink.public_only && json_get(notice, "for")))
    return;
  pthread_mutex_lock(&relay->lock);
  if (!relay->fresh_notices)
    relay->fresh_notices = cJSON_CreateObject();
  json_keep_by_type(relay->notices, cJSON_Duplicate(notice, true));
  json_keep_by_type(relay->fresh_notices, cJSON_Duplicate(notice, true));
  SHARED_ASSIGN(&relay->attachments, attachments);
  pthread_mutex_unlock(&relay->lock);
}

void relay_frame(struct relay *relay, const struct bundle *bundle) {
  ASSERT_THREAD(THREAD_LOOP);
  pthread_mutex_lock(&relay->lock);
  relay->running = bundle->snapshot->manifest;
  if (relay->count == RELAY_DEPTH) {
    shared_release(relay->bundles[relay->first]);
    relay->first = (relay->first + 1) % RELAY_DEPTH;
    relay->count--;
  }
  relay->bundles[(relay->first + relay->count++) % RELAY_DEPTH] = shared_retain(bundle);
  pthread_cond_signal(&relay->changed);
  pthread_mutex_unlock(&relay->lock);
}

const struct asset *relay_find_asset(struct relay *relay, const char *hash, void **owner) {
  pthread_mutex_lock(&relay->lock);
  const struct asset *asset = relay->attachments ? assets_find(relay->attachments, hash) : NULL;
  const void *holder = relay->attachments;
  for (int i = 0; i < 2 && !asset; i++) {
    asset = relay->scenes[i] ? assets_find(&relay->scenes[i]->assets, hash) : NULL;
    holder = relay->scenes[i];
  }
  *owner = asset ? shared_retain(holder) : NULL;
  pthread_mutex_unlock(&relay->lock);
  return asset;
}
