#include "server/stream/video/videos.h"

#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "protocol/support/workers.h"
#include "server/stream/video/encoder_opener.h"

#include <assert.h>
#include <math.h>

// A newcomer waits no longer than this for its size. Until then it has the last size, whose runs
// are short enough to send whole.
#define RUN_SECONDS 2.0
#define LAST_SIZE_RUN_SECONDS 1.0
// A picture that stands still for so long gets a key frame, which is then all that anyone needs.
#define STILL_SECONDS 0.5
#define LINGER_SECONDS 10.0

// One wall, with the bits a second that it may take and the quality that it aims for. Smaller
// pictures are magnified more, so they get more of both for each texel.
#define WALL_TEXELS (1920.0 * 1200.0)
#define WALL_BITS 24e6
#define WALL_QUALITY 15.0
#define FINEST_QUALITY 10.0
// For all regions together.
#define LAST_SIZE_BITS 2e6
#define FEWEST_BITS 2e4
// Cards allow few encoders at once, and refuse tiny frames. Small streams are cheap in software.
enum { FEWEST_HARDWARE_TEXELS = 250000, FEWEST_HARDWARE_SIDE = 256, TEXELS_A_THREAD = 600000 };

struct video_settings video_settings_for(const struct manifest *manifest, uint32_t region,
                                         uint32_t size) {
  const struct video_layout *video = &manifest->video;
  const struct region *own = &video->regions[region];
  double all = 0;
  for (uint32_t r = 0; r < video->region_count; r++)
    all += (double)video->regions[r].core.width * video->regions[r].core.height;
  double share = (double)own->core.width * own->core.height / all;
  double walls = all / pow(video->sizes[size].divisor, 2) / WALL_TEXELS;
  double bits =
      size == video->size_count - 1 ? LAST_SIZE_BITS : WALL_BITS * fmax(walls, cbrt(walls));
  int width = (int)own->windows[size].width;
  int height = (int)video_frame_height(&manifest->channels[own->channel], &own->windows[size]);
  return (struct video_settings){
      width,
      height,
      manifest->rate / video->sizes[size].stride,
      (int)lround(CLAMPED(WALL_QUALITY + 1.5 * log2(walls), FINEST_QUALITY, WALL_QUALITY)),
      (int64_t)fmax(share * bits, FEWEST_BITS),
      CLAMPED(width * height / TEXELS_A_THREAD, 1, workers_count()),
      size == video->size_count - 1};
}

static void end_run(struct video_stream *stream) {
  SHARED_ASSIGN(&stream->latest, NULL);
  SHARED_ASSIGN(&stream->encoded, NULL);
}

static void close_stream(struct videos *videos, struct video_stream *stream) {
  opener_discard(videos->opener, stream->order);
  end_run(stream);
  *stream = (struct video_stream){0};
}

static void close_all(struct videos *videos) {
  for (size_t i = 0; videos->opener && i < COUNT_OF(videos->streams); i++)
    close_stream(videos, &videos->streams[i]);
}

static void order_encoder(struct videos *videos, uint32_t index) {
  uint32_t regions = videos->manifest->video.region_count;
  struct video_stream *stream = &videos->streams[index];
  struct video_settings settings =
      video_settings_for(videos->manifest, index % regions, index / regions);
  if (!videos->opener)
    videos->opener = opener_start(videos->hardware ? videos->hardware : encoder_kind_preferred());
  bool suits_hardware = settings.width * settings.height >= FEWEST_HARDWARE_TEXELS &&
                        SMALLER(settings.width, settings.height) >= FEWEST_HARDWARE_SIDE;
  stream->order =
      opener_order(videos->opener, settings, suits_hardware && !stream->hardware_failed);
  if (videos->waits_for_encoders)
    opener_wait(videos->opener);
}

static bool is_due(struct videos *videos, uint32_t index) {
  const struct snapshot *snapshot = videos->snapshot;
  const struct video_layout *video = &videos->manifest->video;
  struct video_stream *stream = &videos->streams[index];
  const void *planes = snapshot->pictures[index];
  double rate = videos->manifest->rate;
  if (!planes) {
    end_run(stream);
    if (stream->order && (double)(snapshot->sequence - stream->wanted_at) > LINGER_SECONDS * rate)
      close_stream(videos, stream);
    return false;
  }
  stream->wanted_at = snapshot->sequence;
  if (!stream->order)
    order_encoder(videos, index);
  uint32_t size = index / video->region_count;
  if (stream->order->state != OPENING_DONE || snapshot->sequence % video->sizes[size].stride)
    return false;
  const struct video_frame *latest = stream->latest;
  if (planes == stream->encoded) {
    stream->is_key = true;
    return latest->header.index &&
           (double)(snapshot->sequence - stream->encoded_at) >= STILL_SECONDS * rate;
  }
  double run_seconds = size == video->size_count - 1 ? LAST_SIZE_RUN_SECONDS : RUN_SECONDS;
  stream->is_key = !latest || latest->header.index + 1 == VIDEO_RUN_LIMIT ||
                   (double)(snapshot->sequence - latest->header.run) >= run_seconds * rate;
  return true;
}

uint32_t videos_begin(struct videos *videos, const struct snapshot *snapshot) {
  assert(snapshot->sequence && !videos->snapshot);
  if (videos->manifest != snapshot->manifest)
    close_all(videos);
  SHARED_ASSIGN(&videos->manifest, snapshot->manifest);
  videos->snapshot = snapshot;
  videos->due_count = 0;
  for (uint32_t i = 0; i < video_stream_count(&snapshot->manifest->video); i++)
    if (is_due(videos, i))
      videos->due[videos->due_count++] = i;
  return videos->due_count;
}

void videos_encode(struct videos *videos, uint32_t index) {
  assert(index < videos->due_count);
  const struct snapshot *snapshot = videos->snapshot;
  uint32_t number = videos->due[index], regions = videos->manifest->video.region_count;
  struct video_stream *stream = &videos->streams[number];
  struct video_encoder *encoder = &stream->order->encoder;
  struct error error;
  stream->failed =
      !video_encoder_encode(encoder, snapshot->pictures[number], stream->is_key, &error);
  if (stream->failed) {
    opener_report_fallback(videos->opener, &error);
    return;
  }
  const struct video_frame *previous = stream->is_key ? NULL : stream->latest;
  struct video_header header = {videos->manifest->epoch,
                                number % regions,
                                number / regions,
                                previous ? previous->header.index + 1 : 0,
                                previous ? previous->header.run : snapshot->sequence,
                                snapshot->moment.tick};
  struct video_frame *frame =
      video_frame_create(header, previous, encoder->packet->data, (size_t)encoder->packet->size);
  shared_release(stream->latest);
  stream->latest = frame;
  SHARED_ASSIGN(&stream->encoded, snapshot->pictures[number]);
  stream->encoded_at = snapshot->sequence;
}

size_t videos_finish(struct videos *videos, struct video_frame **latest) {
  size_t bytes = 0;
  for (uint32_t i = 0; i < videos->due_count; i++) {
    struct video_stream *stream = &videos->streams[videos->due[i]];
    bytes += stream->failed ? 0 : stream->latest->packet->size;
    if (stream->failed) {
      close_stream(videos, stream);
      stream->hardware_failed = true;
    }
  }
  for (uint32_t i = 0; i < video_stream_count(&videos->manifest->video); i++) {
    const struct video_frame *own = videos->streams[i].latest;
    latest[i] = shared_retain(own ? own : videos->snapshot->videos[i]);
  }
  videos->snapshot = NULL;
  return bytes;
}

void videos_free(struct videos *videos) {
  close_all(videos);
  opener_stop(videos->opener);
  videos->opener = NULL;
  SHARED_ASSIGN(&videos->manifest, NULL);
}
