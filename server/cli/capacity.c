#include "server/cli/capacity.h"

#include "protocol/support/clock.h"
#include "protocol/support/shared.h"

#include <stdio.h>

enum { WARM_UP_TICKS = 10 };
#define READ_BACK_SECONDS 60.0
// The rest of each tick is left for those that take longer than most.
#define USABLE_SHARE 0.75

void capacity_stream_tick(struct capacity *capacity, struct capture *capture) {
  double started = clock_seconds();
  if (!capture->pending)
    capture_begin(capture, (struct moment){0});
  struct snapshot *snapshot = capture_finish(capture, READ_BACK_SECONDS);
  if (!snapshot)
    return;
  double read_seconds = clock_seconds() - started;
  capacity->chains.demands[0].wanted = true;
  struct bundle *bundle = chains_encode(&capacity->chains, snapshot);
  if (++capacity->streamed > WARM_UP_TICKS && bundle->deltas[0]) {
    capacity->counted++;
    capacity->read_seconds += read_seconds;
    capacity->encode_seconds += bundle->encode_seconds;
    capacity->bytes += (double)bundle->deltas[0]->size;
  }
  shared_release(bundle);
  shared_release(snapshot);
}

void capacity_report(const struct capacity *capacity, double step_seconds, double rate,
                     cJSON *result) {
  if (!capacity->counted)
    return;
  double load = (step_seconds + capacity->read_seconds / capacity->counted) * rate;
  double encode_load = capacity->encode_seconds / capacity->counted * rate;
  double multiple = USABLE_SHARE / fmax(load, encode_load);
  cJSON_AddNumberToObject(result, "load", load);
  cJSON_AddNumberToObject(result, "encode_load", encode_load);
  cJSON_AddNumberToObject(result, "mbit_per_second",
                          8e-6 * capacity->bytes / capacity->counted * rate);
  cJSON_AddNumberToObject(result, "room", multiple);
  char verdict[200];
  snprintf(
      verdict, sizeof verdict,
      multiple >= 1 ? "%s takes %.0f%% of each tick; this machine could hold about %.1f times the "
                      "particles or cells."
                    : "%s takes %.0f%% of each tick, too much to serve at full speed; try %.2f "
                      "times the particles or cells.",
      load >= encode_load ? "Simulating" : "Encoding", 100 * fmax(load, encode_load), multiple);
  cJSON_AddStringToObject(result, "verdict", verdict);
}

void capacity_free(struct capacity *capacity) {
  chains_free(&capacity->chains);
}
