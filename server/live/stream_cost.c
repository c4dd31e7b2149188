#include "server/live/stream_cost.h"

#include "protocol/support/clock.h"
#include "protocol/support/shared.h"

#define READ_BACK_SECONDS 60.0

bool stream_cost_measure(struct stream_cost *cost, struct capture *capture, struct chains *chains) {
  double started = clock_seconds();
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
  shared_release(bundle);
  shared_release(snapshot);
  return true;
}
