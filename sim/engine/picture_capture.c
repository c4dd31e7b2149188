#include "sim/engine/picture_capture.h"

#include "protocol/support/shared.h"

static void begin_stream(struct picture_capture *capture, struct picture_slot *slot,
                         struct channel *const *channels, bool wanted, uint32_t r, uint32_t s,
                         struct snapshot *snapshot) {
  const struct video_layout *video = &snapshot->manifest->video;
  const struct region *region = &video->regions[r];
  const struct channel *channel = channels[region->channel];
  uint32_t stream = video_stream(video, r, s);
  void **planes = &capture->planes[stream];
  if (!wanted || snapshot->channels[region->channel])
    SHARED_ASSIGN(planes, NULL);
  if (wanted && !*planes) {
    *planes = shared_create(picture_planes_size(&channel->format, &region->windows[s]), NULL);
    picture_stage_planes(&capture->kernels, channel, &region->windows[s], video->sizes[s].divisor,
                         &slot->streams[stream]);
  }
  snapshot->pictures[stream] = shared_retain(*planes);
}

void picture_capture_begin(struct picture_capture *capture, struct picture_slot *slot,
                           struct channel *const *channels, const struct picture_demand *demand,
                           GLuint faults, struct snapshot *snapshot) {
  const struct manifest *manifest = snapshot->manifest;
  for (uint32_t s = 0; s < manifest->video.size_count; s++)
    for (uint32_t r = 0; r < manifest->video.region_count; r++)
      begin_stream(capture, slot, channels, demand->regions[s] >> r & 1, r, s, snapshot);

  if (demand->whole && manifest->whole)
    snapshot->whole = snapshot_create(manifest->whole, snapshot->moment);
  for (uint32_t c = 0; c < manifest->channel_count; c++) {
    const struct channel *channel = channels[c];
    if (!snapshot->whole || snapshot->channels[c])
      SHARED_ASSIGN(&capture->wholes[c], NULL);
    if (!snapshot->whole || !channel->format.picture)
      continue;
    if (!capture->wholes[c]) {
      capture->wholes[c] = samples_create(&channel->format, channel->count);
      picture_stage_samples(&capture->kernels, channel, &channel->format, faults, c,
                            &slot->wholes[c]);
    }
    snapshot->whole->channels[c] = shared_retain(capture->wholes[c]);
  }
}

static void take_all(struct staging *staging, void *out) {
  if (staging->size)
    staging_take(staging, staging->size, out);
}

void picture_capture_finish(struct picture_slot *slot, struct snapshot *snapshot) {
  const struct manifest *manifest = snapshot->manifest;
  for (uint32_t stream = 0; stream < video_stream_count(&manifest->video); stream++)
    take_all(&slot->streams[stream], snapshot->pictures[stream]);
  for (uint32_t c = 0; snapshot->whole && c < manifest->channel_count; c++) {
    if (manifest->channels[c].picture)
      take_all(&slot->wholes[c], snapshot->whole->channels[c]->data);
    else
      snapshot->whole->channels[c] = shared_retain(snapshot->channels[c]);
  }
}

void picture_capture_free(struct picture_capture *capture) {
  for (size_t i = 0; i < COUNT_OF(capture->planes); i++)
    shared_release(capture->planes[i]);
  for (size_t i = 0; i < COUNT_OF(capture->wholes); i++)
    shared_release(capture->wholes[i]);
}
