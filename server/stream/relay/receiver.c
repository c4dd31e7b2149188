#include "server/stream/relay/receiver.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"

#include <math.h>
#include <string.h>
#include <xxhash.h>

void receiver_init(struct receiver *receiver, struct feed *feed,
                   bool (*fetch)(void *, const char *, struct bytes *, struct error *),
                   void *context) {
  *receiver = (struct receiver){feed, fetch, context, .notices = cJSON_CreateObject()};
  pthread_mutex_init(&receiver->lock, NULL);
}

static void forget_samples(struct receiver *receiver) {
  decoder_free(&receiver->decoder);
  for (int c = 0; c < CHANNEL_LIMIT; c++)
    samples_copier_free(&receiver->copiers[c]);
}

static void forget_video(struct received_scene *scene) {
  for (size_t i = 0; i < COUNT_OF(scene->videos); i++)
    SHARED_ASSIGN(&scene->videos[i], NULL);
}

static void forget_scene(struct received_scene *scene) {
  forget_video(scene);
  shared_release(scene->manifest);
}

void receiver_forget_video(struct receiver *receiver) {
  forget_video(&receiver->running);
  forget_video(&receiver->upcoming);
}

bool receiver_has_video(const struct receiver *receiver, bool largest) {
  const struct manifest *manifest = receiver->running.manifest;
  for (uint32_t r = 0; manifest && r < manifest->video.region_count; r++)
    if (!receiver->running.videos[video_stream(&manifest->video, r,
                                               largest ? 0 : manifest->video.size_count - 1)])
      return false;
  return true;
}

void receiver_free(struct receiver *receiver) {
  forget_scene(&receiver->running);
  forget_scene(&receiver->upcoming);
  shared_release(receiver->latest);
  shared_release(receiver->delta);
  forget_samples(receiver);
  assets_free(&receiver->attachments);
  cJSON_Delete(receiver->notices);
  pthread_mutex_destroy(&receiver->lock);
}

struct gathering {
  struct receiver *receiver;
  const struct assets *at_hand; // may be NULL
  struct assets gathered;
  int fetched;
  struct error *error;
};

static bool gather_asset(void *context, const char *hash) {
  struct gathering *gathering = context;
  if (strlen(hash) != ASSET_HASH_CAPACITY - 1 || hash[strspn(hash, "0123456789abcdef")])
    return REFUSE(gathering->error, ERROR_BAD_FRAME, "\"%.40s\" is not an asset's hash", hash);
  if (assets_find(&gathering->gathered, hash))
    return true;
  const struct asset *known = gathering->at_hand ? assets_find(gathering->at_hand, hash) : NULL;
  struct bytes fetched = {0};
  bool ok = known || gathering->receiver->fetch(gathering->receiver->context, hash, &fetched,
                                                gathering->error);
  const struct bytes *packed = known ? &known->packed : &fetched;
  if (ok)
    assets_add_packed(&gathering->gathered, hash, packed->data, packed->size);
  gathering->fetched += !known;
  bytes_free(&fetched);
  return ok;
}

static void set_number(cJSON *message, const char *key, double value) {
  json_put(message, key, cJSON_CreateNumber(value));
}

static bool take_scene(struct receiver *receiver, const cJSON *message, uint64_t text_hash,
                       struct error *error) {
  const struct manifest *running = receiver->running.manifest;
  struct gathering gathering = {receiver, running ? &running->assets : NULL, .error = error};
  struct manifest *manifest = NULL;
  if (assets_visit_references(message, gather_asset, &gathering)) {
    cJSON *own = cJSON_Duplicate(message, true);
    set_number(own, "epoch", ++receiver->last_epoch);
    manifest = manifest_create(own, &gathering.gathered, error);
  }
  assets_free(&gathering.gathered);
  if (!manifest)
    return false;
  forget_scene(&receiver->upcoming);
  receiver->upcoming = (struct received_scene){
      manifest, (uint32_t)CLAMPED(json_number(message, "epoch", 0), 0, UINT32_MAX), text_hash};
  if (receiver->feed)
    feed_announce(receiver->feed, manifest);
  return true;
}

// An upcoming scene that has the running one's number comes from a sender that has started again.
static struct received_scene *find_scene(struct receiver *receiver, double sent_epoch) {
  if (receiver->upcoming.manifest && receiver->upcoming.sent_epoch == sent_epoch)
    return &receiver->upcoming;
  return receiver->running.manifest && receiver->running.sent_epoch == sent_epoch
             ? &receiver->running
             : NULL;
}

static bool update_attachments(struct receiver *receiver, struct error *error) {
  struct gathering gathering = {receiver, &receiver->attachments, .error = error};
  bool ok = assets_visit_references(receiver->notices, gather_asset, &gathering);
  if (ok && gathering.fetched) {
    struct assets old = receiver->attachments;
    receiver->attachments = gathering.gathered;
    gathering.gathered = old;
    if (receiver->feed)
      feed_attach(receiver->feed, &receiver->attachments);
  }
  assets_free(&gathering.gathered);
  return ok;
}

static bool refuse_reference(void *context, const char *hash) {
  (void)context, (void)hash;
  return false;
}

// Each chapter repeats the notices, but clients hear only of changes.
static bool take_notice(struct receiver *receiver, cJSON *notice, struct error *error) {
  const char *type = json_text(notice, "type", "");
  if (json_get(notice, "epoch")) {
    const struct received_scene *scene = find_scene(receiver, json_number(notice, "epoch", 0));
    if (!scene)
      return true;
    set_number(notice, "epoch", scene->manifest->epoch);
  }
  if (cJSON_Compare(json_get(receiver->notices, type), notice, true))
    return true;
  if (!json_get(receiver->notices, type) && cJSON_GetArraySize(receiver->notices) >= 64)
    return REFUSE(error, ERROR_TOO_LARGE, "there are too many kinds of notice");
  pthread_mutex_lock(&receiver->lock);
  json_keep_by_type(receiver->notices, cJSON_Duplicate(notice, true));
  pthread_mutex_unlock(&receiver->lock);
  if (!assets_visit_references(notice, refuse_reference, NULL) &&
      !update_attachments(receiver, error)) {
    pthread_mutex_lock(&receiver->lock);
    cJSON_DeleteItemFromObjectCaseSensitive(receiver->notices, type); // so that it is tried again
    pthread_mutex_unlock(&receiver->lock);
    return false;
  }
  // One that a chapter repeats may be from long ago, or from before a jump in a recording.
  if (json_get(notice, "time"))
    set_number(notice, "time",
               fmin(json_number(notice, "time", 0) + receiver->time_shift, clock_seconds()));
  if (receiver->feed)
    feed_notice(receiver->feed, cJSON_Duplicate(notice, true));
  return true;
}

// A client may be sent less than all channels, but records have them all.
static bool is_complete(struct decoder *decoder, struct error *error) {
  for (uint32_t c = 0; decoder->header.kind == FRAME_KEY && c < decoder->manifest->channel_count;
       c++)
    if (!decoder->channels[c].changed)
      decoder->header.sequence = 0;
  return decoder->header.sequence ||
         REFUSE(error, ERROR_BAD_FRAME, "the key frame lacks a channel");
}

static bool take_frame(struct receiver *receiver, struct record record, struct error *error) {
  double started = clock_seconds();
  struct frame_header header;
  if (!frame_header_read(&(struct reader){record.data, record.size}, &header, error))
    return error->code == ERROR_UNSUPPORTED;
  struct received_scene *scene = find_scene(receiver, header.epoch);
  if (!scene)
    return REFUSE(error, ERROR_BAD_FRAME, "a frame came before its scene");
  if (scene == &receiver->upcoming) {
    forget_scene(&receiver->running);
    receiver->running = receiver->upcoming;
    receiver->upcoming = (struct received_scene){0};
    forget_samples(receiver);
    decoder_init(&receiver->decoder, receiver->running.manifest);
    receiver->decoder.epoch = header.epoch;
  }
  struct decoder *decoder = &receiver->decoder;
  if (!decoder_apply(decoder, record.data, record.size, error) || !is_complete(decoder, error))
    return false;
  for (uint32_t c = 0; c < decoder->manifest->channel_count; c++)
    receiver->unshown[c] |= decoder->channels[c].changed;
  shared_release(receiver->delta);
  receiver->delta =
      header.kind == FRAME_DELTA ? packet_create(header, record.data, record.size) : NULL;
  receiver->decode_seconds += clock_seconds() - started;
  return true;
}

// Frames that a chapter repeats are passed over, as are those whose key frame did not come.
static bool take_video(struct receiver *receiver, struct record record, struct error *error) {
  struct reader data = {record.data, record.size};
  struct video_header header;
  if (!video_header_read(&data, &header, error))
    return false;
  struct received_scene *scene = find_scene(receiver, header.epoch);
  if (!scene)
    return REFUSE(error, ERROR_BAD_FRAME, "a video frame came before its scene");
  const struct video_layout *video = &scene->manifest->video;
  if (header.region >= video->region_count || header.size >= video->size_count)
    return true;
  struct video_frame **latest = &scene->videos[video_stream(video, header.region, header.size)];
  bool same_run = *latest && (*latest)->header.run == header.run;
  if (same_run && header.index <= (*latest)->header.index)
    return true;
  const struct video_frame *previous = same_run ? *latest : NULL;
  bool follows = header.index == (previous ? previous->header.index + 1 : 0) &&
                 (previous ? previous->run_bytes : 0) + data.size <= VIDEO_RUN_BYTE_LIMIT;
  header.epoch = scene->manifest->epoch;
  struct video_frame *frame =
      follows ? video_frame_create(header, previous, data.data, data.size) : NULL;
  shared_release(*latest);
  *latest = frame;
  return true;
}

bool receiver_take(struct receiver *receiver, struct record record, struct error *error) {
  if (record.kind == RECORD_VIDEO)
    return take_video(receiver, record, error);
  if (record.kind == RECORD_FRAME)
    return take_frame(receiver, record, error);
  if (record.kind != RECORD_SCENE && record.kind != RECORD_NOTICE)
    return true;
  uint64_t text_hash = XXH3_64bits(record.data, record.size);
  if (text_hash == receiver->running.text_hash || text_hash == receiver->upcoming.text_hash)
    return true;
  struct json_document document;
  bool ok = json_parse(&document, NULL, record.data, record.size, error) &&
            (json_text(document.root, "type", NULL) ||
             REFUSE(error, ERROR_BAD_FRAME, "a message has no type")) &&
            (record.kind == RECORD_SCENE ? take_scene(receiver, document.root, text_hash, error)
                                         : take_notice(receiver, document.root, error));
  json_free(&document);
  return ok;
}

void receiver_show(struct receiver *receiver, double time) {
  const struct decoder *decoder = &receiver->decoder;
  if (!decoder->header.sequence)
    return;
  struct snapshot *snapshot = snapshot_create(decoder->manifest, decoder->header.moment);
  snapshot->moment.time = time;
  snapshot->moment.coarseness = 0; // records are never coarse
  snapshot->stage_seconds[STAGE_DECODE] = receiver->decode_seconds;
  receiver->decode_seconds = 0;
  snapshot->decoded_count = decoder->frame_count;
  snapshot->received = shared_retain(receiver->delta);
  for (uint32_t c = 0; c < decoder->manifest->channel_count; c++) {
    const struct decoded_channel *channel = &decoder->channels[c];
    if (receiver->unshown[c]) { // as all are after a scene's key frame
      snapshot->channels[c] = samples_copy(&receiver->copiers[c], &decoder->manifest->channels[c],
                                           channel->count, channel->now.data, channel->written);
    } else {
      snapshot->channels[c] = shared_retain(receiver->latest->channels[c]);
    }
    receiver->unshown[c] = false;
  }
  for (uint32_t i = 0; i < video_stream_count(&decoder->manifest->video); i++)
    snapshot->videos[i] = shared_retain(receiver->running.videos[i]);
  pthread_mutex_lock(&receiver->lock);
  SHARED_ASSIGN(&receiver->latest, snapshot);
  pthread_mutex_unlock(&receiver->lock);
  if (receiver->feed)
    feed_push(receiver->feed, snapshot);
  else
    shared_release(snapshot);
}

cJSON *receiver_state(struct receiver *receiver) {
  cJSON *state = cJSON_CreateObject();
  pthread_mutex_lock(&receiver->lock);
  const struct snapshot *latest = receiver->latest;
  const cJSON *scene = latest ? latest->manifest->message : NULL,
              *changes = json_get(receiver->notices, "params");
  cJSON_AddStringToObject(state, "scene", json_text(scene, "name", ""));
  cJSON_AddNumberToObject(state, "tick", latest ? (double)latest->moment.tick : 0);
  cJSON_AddBoolToObject(state, "paused",
                        cJSON_IsTrue(json_get(json_get(receiver->notices, "status"), "paused")));
  cJSON *params = cJSON_AddObjectToObject(state, "params");
  const cJSON *loaded = json_get(scene, "params");
  const cJSON *changed = latest && json_number(changes, "epoch", 0) == latest->manifest->epoch
                             ? json_get(changes, "values")
                             : NULL;
  for (const cJSON *value = cJSON_IsObject(loaded) ? loaded->child : NULL; value;
       value = value->next) {
    const cJSON *newer = json_get(changed, value->string);
    cJSON_AddItemToObject(params, value->string, cJSON_Duplicate(newer ? newer : value, true));
  }
  pthread_mutex_unlock(&receiver->lock);
  return state;
}
