#include "server/commands/headroom.h"

#include "protocol/support/clock.h"
#include "protocol/support/shared.h"

#include <stdio.h>

enum { WARM_UP_TICKS = 10 };
#define READ_BACK_SECONDS 60.0
// The rest of each tick is left for those that take longer than most.
#define USABLE_SHARE 0.75

void headroom_stream_tick(struct headroom *headroom, struct capture *capture) {
  double started = clock_seconds();
  if (!capture->pending)
    capture_begin(capture, (struct moment){0});
  struct snapshot *snapshot = capture_finish(capture, READ_BACK_SECONDS);
  if (!snapshot)
    return;
  double read_seconds = clock_seconds() - started;
  headroom->chains.demands[0].wanted = true;
  struct bundle *bundle = chains_encode(&headroom->chains, snapshot);
  if (++headroom->streamed > WARM_UP_TICKS && bundle->deltas[0]) {
    headroom->counted++;
    headroom->read_seconds += read_seconds;
    headroom->encode_seconds += bundle->encode_seconds;
    headroom->bytes += (double)bundle->deltas[0]->size;
  }
  shared_release(bundle);
  shared_release(snapshot);
}

void headroom_report(const struct headroom *headroom, double step_seconds, double rate,
                     cJSON *result) {
  if (!headroom->counted)
    return;
  double load = (step_seconds + headroom->read_seconds / headroom->counted) * rate;
  double encode_load = headroom->encode_seconds / headroom->counted * rate;
  double room = USABLE_SHARE / fmax(load, encode_load);
  cJSON_AddNumberToObject(result, "load", load);
  cJSON_AddNumberToObject(result, "encode_load", encode_load);
  cJSON_AddNumberToObject(result, "mbit_per_second",
                          8e-6 * headroom->bytes / headroom->counted * rate);
  cJSON_AddNumberToObject(result, "room", room);
  char verdict[200];
  snprintf(verdict, sizeof verdict,
           room >= 1 ? "%s takes %.0f%% of each tick; this machine could hold about %.1f times the "
                       "particles or cells."
                     : "%s takes %.0f%% of each tick, too much to serve at full speed; try %.2f "
                       "times the particles or cells.",
           load >= encode_load ? "Simulating" : "Encoding", 100 * fmax(load, encode_load), room);
  cJSON_AddStringToObject(result, "verdict", verdict);
}

void headroom_free(struct headroom *headroom) {
  chains_free(&headroom->chains);
}
