#include "server/live/stream_cost.h"

#include "protocol/support/clock.h"
#include "protocol/support/shared.h"

#define READ_BACK_SECONDS 60.0

// Projectors take every region at its largest size, and newcomers at its smallest.
static struct picture_demand demand_of_room(const struct video_layout *video) {
  struct picture_demand demand = {0};
  if (video->size_count)
    demand.regions[0] = demand.regions[video->size_count - 1] = video_all_regions(video);
  return demand;
}

bool stream_cost_measure(struct stream_cost *cost, struct capture *capture, struct chains *chains) {
  double started = clock_seconds();
  capture->demand = demand_of_room(&capture->scene->manifest->video);
  chains->videos.waits_for_encoders = true;
  if (!capture->pending)
    capture_begin(capture, (struct moment){capture->scene->age, .brightness = 1});
  struct snapshot *snapshot = capture_finish(capture, READ_BACK_SECONDS);
  if (!snapshot)
    return false;
  *cost = (struct stream_cost){clock_seconds() - started};
  chains->demands[0].wanted = true;
  struct bundle *bundle = chains_encode(chains, snapshot);
  cost->encode_seconds = bundle->encode_seconds;
  cost->bytes = bundle->deltas[0] ? (double)bundle->deltas[0]->size : 0;
  cost->video_bytes = (double)bundle->video_bytes;
  shared_release(bundle);
  shared_release(snapshot);
  return true;
}
