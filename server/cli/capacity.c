#include "server/cli/capacity.h"

#include <stdio.h>

enum { WARM_UP_TICKS = 10 };

void capacity_stream_tick(struct capacity *capacity, struct capture *capture) {
  struct stream_cost cost;
  if (!stream_cost_measure(&cost, capture, &capacity->chains) ||
      ++capacity->streamed <= WARM_UP_TICKS)
    return;
  capacity->counted++;
  capacity->read_seconds += cost.read_seconds;
  capacity->encode_seconds += cost.encode_seconds;
  capacity->bytes += cost.bytes;
  capacity->video_bytes += cost.video_bytes;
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
  if (capacity->video_bytes > 0)
    cJSON_AddNumberToObject(result, "video_mbit_per_second",
                            8e-6 * capacity->video_bytes / capacity->counted * rate);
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
