#include "server/stream/hub/video_delivery.h"

#include "protocol/support/clock.h"

// A client joins a run that has got no further than this, for all its regions together.
enum { JOINED_FRAME_LIMIT = 12, JOINED_BYTE_LIMIT = 256 * 1024 };

static const struct video_frame *latest_of(const struct bundle *bundle, uint32_t region, int size) {
  return bundle->videos[video_stream(&bundle->snapshot->manifest->video, region, (uint32_t)size)];
}

static size_t byte_limit(const struct bundle *bundle) {
  return JOINED_BYTE_LIMIT / bundle->snapshot->manifest->video.region_count;
}

static bool can_join(const struct client *client, const struct bundle *bundle,
                     const struct video_frame *latest) {
  if (!latest)
    return false;
  double now = clock_seconds();
  if (!latest->previous || video_frame_stands(latest, now))
    return true;
  if (latest->header.index < JOINED_FRAME_LIMIT && latest->run_bytes <= byte_limit(bundle))
    return true;
  // A client that takes few frames would never meet a run near its start.
  const struct video_frame *key = latest;
  while (key->previous)
    key = key->previous;
  return client->offered_video_serial && key->serial > client->offered_video_serial &&
         (!flow_link_is_slow(&client->flow) || !client->flow.can_save ||
          latest->header.index < JOINED_FRAME_LIMIT);
}

// The stream that it is on, unless that has ended or is more than its link can catch up with.
static const struct video_frame *present_stream(const struct client *client,
                                                const struct bundle *bundle, uint32_t region,
                                                int wanted) {
  const struct held_video *held = &client->videos[region];
  const struct video_frame *latest = held->serial ? latest_of(bundle, region, held->size) : NULL;
  if (!latest || !flow_link_is_slow(&client->flow))
    return latest;
  struct video_backlog backlog;
  video_backlog_find(&backlog, latest, held->serial);
  bool too_much = client->flow.can_save && !client->privileged &&
                  backlog.count > JOINED_FRAME_LIMIT && backlog.bytes > byte_limit(bundle);
  return too_much || held->size < wanted ? NULL : latest;
}

static void deliver_region(struct client *client, const struct bundle *bundle, uint32_t region,
                           int wanted) {
  int last_size = (int)bundle->snapshot->manifest->video.size_count - 1;
  const struct video_frame *latest = present_stream(client, bundle, region, wanted);
  const struct video_frame *better = latest_of(bundle, region, wanted);
  if (better != latest && can_join(client, bundle, better))
    latest = better;
  if (!latest)
    latest = latest_of(bundle, region, last_size);
  struct held_video *held = &client->videos[region];
  struct video_backlog backlog;
  video_backlog_find(&backlog, latest, held->serial);
  for (uint32_t i = 0; i < backlog.count; i++)
    client_send(client, backlog.frames[i]->packet);
  *held = latest ? (struct held_video){latest->serial, (int)latest->header.size}
                 : (struct held_video){0};
}

void video_deliver(struct client *client, const struct view *view, const struct bundle *bundle) {
  const struct manifest *scene = bundle->snapshot->manifest;
  for (uint32_t r = 0; r < scene->video.region_count; r++) {
    int wanted = view_video_size(view, scene, r, client->flow.saving);
    if (wanted != REGION_UNSEEN)
      deliver_region(client, bundle, r, wanted);
  }
  client->offered_video_serial = bundle->last_video_serial;
}

void video_add_demand(const struct client *client, const struct view *view,
                      const struct bundle *bundle, struct picture_demand *demand) {
  const struct manifest *scene = bundle->snapshot->manifest;
  for (uint32_t r = 0; r < scene->video.region_count; r++) {
    int wanted = view_video_size(view, scene, r, client->flow.saving);
    const struct held_video *held = &client->videos[r];
    if (wanted == REGION_UNSEEN)
      continue;
    uint64_t bit = UINT64_C(1) << r;
    demand->regions[wanted] |= bit;
    if (held->serial)
      demand->regions[held->size] |= bit;
    else if (latest_of(bundle, r, wanted))
      demand->regions[scene->video.size_count - 1] |= bit;
  }
}
