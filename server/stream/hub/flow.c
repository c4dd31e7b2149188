#include "server/stream/hub/flow.h"

#include "protocol/support/memory.h"
#include "server/stream/encoding/chains.h"

#include <math.h>

// How long a client may take to use a frame, beyond the round trip.
#define SLACK_SECONDS 0.1
// Delay on the link beyond this is a queue that is building up.
#define QUEUE_SECONDS 0.05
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

bool flow_link_is_slow(const struct flow *flow) {
  return flow->link_lag > QUEUE_SECONDS;
}

bool flow_can_send(const struct flow *flow, double rate) {
  // The wider window lets a saving take effect before any frame has to be skipped.
  bool saves = flow->can_save && flow->saves_soon &&
               (flow->saving || flow->settling || flow_link_is_slow(flow));
  double slack = (saves ? 3 : 1) * SLACK_SECONDS;
  double window = ceil((flow->round_trip + slack) * rate / rate_stride(flow->rate_level, rate)) + 1;
  return flow->count < fmin(window, WINDOW_LIMIT);
}

void flow_sent(struct flow *flow, uint64_t sequence, double now) {
  int slot = (flow->oldest + flow->count++) % WINDOW_LIMIT;
  flow->in_flight[slot].sequence = sequence;
  flow->in_flight[slot].time = now;
  flow->stalled = false;
}

void flow_acknowledged(struct flow *flow, uint64_t sequence, double waited, double now) {
  bool was_settling = flow->settling;
  int count = flow->count;
  double lag = 0;
  for (; flow->count && flow->in_flight[flow->oldest].sequence <= sequence; flow->count--) {
    lag = now - flow->in_flight[flow->oldest].time - flow->round_trip;
    flow->lag += 0.2 * (fmin(lag, 1) - flow->lag);
    flow->oldest = (flow->oldest + 1) % WINDOW_LIMIT;
    flow->settling -= flow->settling > 0;
  }
  if (flow->count == count)
    return;
  flow->last_link_lag = CLAMPED(lag - waited, 0, 1);
  flow->link_lag += 0.3 * (flow->last_link_lag - flow->link_lag);
  double higher = fmax(flow->link_lag, flow->last_link_lag);
  flow->settled_link_lag = was_settling ? higher : fmin(flow->settled_link_lag, higher);
}

static bool change(struct flow *flow, int rate_level, int saving, double now) {
  // A new saving starts with a large frame, which says nothing of those that follow.
  flow->settling = flow->count + (saving != flow->saving);
  flow->rate_level = rate_level;
  flow->saving = saving;
  flow->changed_at = now;
  flow->stalled_at = -INFINITY;
  flow->settled_link_lag = flow->link_lag;
  return true;
}

static bool climb(struct flow *flow, int fastest, double now) {
  // One climb that held says that the link has recovered, so the next need not wait as long.
  double calm_seconds =
      flow->climbed_at == flow->changed_at ? SHORTEST_CALM_SECONDS : flow->calm_seconds;
  bool calm = now - fmax(flow->stalled_at, flow->changed_at) >= calm_seconds &&
              flow->lag < SLACK_SECONDS && !(flow->saving && flow_link_is_slow(flow));
  if (!calm || (flow->rate_level == fastest && !flow->saving) || flow->stalled)
    return false;
  flow->climbed_at = now;
  if (flow->rate_level > LARGER(fastest, flow->saving > 0))
    return change(flow, flow->rate_level - 1, flow->saving, now);
  return change(flow, flow->saving > 1 ? flow->rate_level : fastest, flow->saving - 1, now);
}

static bool descend(struct flow *flow, double now) {
  bool saves = flow->can_save && flow_link_is_slow(flow) && flow->saving < SAVING_LIMIT;
  // A client that is slow by itself never climbs, so this is its way back to finer frames.
  bool needs_less_saving = flow->saving && flow->link_lag < QUEUE_SECONDS / 2;
  if (!saves && !needs_less_saving && flow->rate_level == RATE_LEVEL_COUNT - 1)
    return false;
  // A climb that failed is tried less and less often.
  bool climb_failed = now - flow->climbed_at < LONGEST_CALM_SECONDS / 2;
  flow->calm_seconds =
      climb_failed ? fmin(2 * flow->calm_seconds, LONGEST_CALM_SECONDS) : SHORTEST_CALM_SECONDS;
  return saves ? change(flow, LARGER(flow->rate_level, 1), flow->saving + 1, now)
               : change(flow, SMALLER(flow->rate_level + 1, RATE_LEVEL_COUNT - 1),
                        flow->saving - needs_less_saving, now);
}

// Since the last change took effect, or for longer than that change should have needed to clear it.
static bool queue_grows(const struct flow *flow, double now) {
  return !flow->settling && flow_link_is_slow(flow) &&
         (fmin(flow->link_lag, flow->last_link_lag) > flow->settled_link_lag + QUEUE_SECONDS ||
          (flow->saving && flow->link_lag > 2 * QUEUE_SECONDS &&
           now - flow->changed_at > SHORTEST_CALM_SECONDS));
}

bool flow_review(struct flow *flow, bool can_send, int fastest, double now) {
  if (flow->rate_level < fastest || (flow->saving && !flow->can_save))
    return change(flow, LARGER(flow->rate_level, fastest), flow->can_save ? flow->saving : 0, now);
  if (flow->can_save && flow->saves_soon && flow->saving < SAVING_LIMIT && queue_grows(flow, now))
    return descend(flow, now);
  if (can_send)
    return climb(flow, fastest, now);
  if (flow->stalled || flow->settling)
    return false;
  bool again = now - flow->stalled_at < STALL_MEMORY_SECONDS;
  flow->stalled = true;
  flow->stalled_at = now;
  return again && descend(flow, now);
}

void flow_round_trip(struct flow *flow, double seconds, bool link_was_empty) {
  if (flow->least_round_trip == 0 || seconds < flow->least_round_trip)
    flow->least_round_trip = seconds;
  if (flow->round_trip == 0 || seconds < flow->round_trip)
    flow->round_trip = seconds;
  else if (link_was_empty)
    flow->round_trip += 0.25 * (seconds - flow->round_trip);
}

void flow_restart(struct flow *flow) {
  flow->count = flow->settling = 0;
  flow->stalled = false;
}
