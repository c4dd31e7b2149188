#include "server/stream/hub/flow.h"

#include "server/stream/encoding/chains.h"

#include <math.h>

// How long a client may take to use a frame, beyond the round trip.
#define SLACK_SECONDS 0.1
// One stall is a hiccup; a second within this time is a pattern.
#define STALL_MEMORY_SECONDS 2.0
#define SHORTEST_CALM_SECONDS 2.0
#define LONGEST_CALM_SECONDS 32.0

void flow_init(struct flow *flow, double now) {
  *flow = (struct flow){.stalled_at = -INFINITY,
                        .climbed_at = -INFINITY,
                        .changed_at = now,
                        .calm_seconds = SHORTEST_CALM_SECONDS};
}

bool flow_can_send(const struct flow *flow, double rate) {
  double window =
      ceil((flow->round_trip + SLACK_SECONDS) * rate / chain_stride(flow->chain, rate)) + 1;
  return flow->count < fmin(window, WINDOW_LIMIT);
}

void flow_sent(struct flow *flow, uint64_t sequence, double now) {
  int slot = (flow->oldest + flow->count++) % WINDOW_LIMIT;
  flow->in_flight[slot].sequence = sequence;
  flow->in_flight[slot].time = now;
  flow->stalled = false;
}

void flow_acknowledged(struct flow *flow, uint64_t sequence, double now) {
  for (; flow->count && flow->in_flight[flow->oldest].sequence <= sequence; flow->count--) {
    double lag = now - flow->in_flight[flow->oldest].time - flow->round_trip;
    flow->lag += 0.2 * (fmin(lag, 1) - flow->lag);
    flow->oldest = (flow->oldest + 1) % WINDOW_LIMIT;
    flow->settling -= flow->settling > 0;
  }
}

static bool change_chain(struct flow *flow, int by, double now) {
  flow->chain += by;
  flow->changed_at = now;
  flow->stalled_at = -INFINITY;
  flow->settling = flow->count;
  return true;
}

bool flow_review(struct flow *flow, bool can_send, int fastest, double now) {
  if (flow->chain < fastest)
    return change_chain(flow, fastest - flow->chain, now);
  if (can_send) {
    // One climb that held says that the link has recovered, so the next need not wait as long.
    double calm_seconds =
        flow->climbed_at == flow->changed_at ? SHORTEST_CALM_SECONDS : flow->calm_seconds;
    bool calm =
        now - fmax(flow->stalled_at, flow->changed_at) >= calm_seconds && flow->lag < SLACK_SECONDS;
    if (!calm || flow->chain == fastest || flow->stalled)
      return false;
    flow->climbed_at = now;
    return change_chain(flow, -1, now);
  }
  if (flow->stalled || flow->settling)
    return false;
  bool again = now - flow->stalled_at < STALL_MEMORY_SECONDS;
  flow->stalled = true;
  flow->stalled_at = now;
  if (!again || flow->chain == CHAIN_COUNT - 1)
    return false;
  // A climb that failed is tried less and less often.
  bool climb_failed = now - flow->climbed_at < LONGEST_CALM_SECONDS / 2;
  flow->calm_seconds =
      climb_failed ? fmin(2 * flow->calm_seconds, LONGEST_CALM_SECONDS) : SHORTEST_CALM_SECONDS;
  return change_chain(flow, 1, now);
}

void flow_round_trip(struct flow *flow, double seconds, bool link_was_empty) {
  if (flow->round_trip == 0 || seconds < flow->round_trip)
    flow->round_trip = seconds;
  else if (link_was_empty)
    flow->round_trip += 0.25 * (seconds - flow->round_trip);
}

void flow_restart(struct flow *flow) {
  flow->count = flow->settling = 0;
  flow->stalled = false;
}
