// How fast one client is fed. A window bounds the frames that it has not yet acknowledged, and a
// client that keeps filling it moves to a slower chain until it has space to spare again. One
// that can take coarser frames gets those first, if it is its link that holds it up.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { WINDOW_LIMIT = 64, SAVING_LIMIT = 4 };

struct flow {
  int rate_level;
  // What is given up for the link's sake. Any saving halves the rate, each further one doubles the
  // exact channels' step, and each takes video nearer to its last size.
  int saving;
  bool can_save;     // set by the owner, as is the next
  bool saves_soon;   // as delay builds up, rather than when frames have to be skipped
  double round_trip; // of the empty link, in seconds
  double least_round_trip;
  double lag;              // smoothed: how much longer than that acknowledgements take
  double link_lag;         // the same, without the time for which the client held the frames
  double last_link_lag;    // not smoothed
  double settled_link_lag; // the least since the last change took effect

  struct {
    uint64_t sequence;
    double time;
  } in_flight[WINDOW_LIMIT];
  int oldest, count;

  int settling; // frames in flight from before the last change of chain
  bool stalled;
  double stalled_at, changed_at, climbed_at;
  double calm_seconds; // seconds without a stall before it tries a faster chain
};

void flow_init(struct flow *flow, double now);

// `rate` is the scene's ticks a second.
bool flow_can_send(const struct flow *flow, double rate);

void flow_sent(struct flow *flow, uint64_t sequence, double now);

// Covers all frames up to `sequence`, which the client held for `waited` seconds before it used it.
void flow_acknowledged(struct flow *flow, uint64_t sequence, double waited, double now);

// Call when a frame is due. `can_send` is whether it can be sent: a full socket holds it up as much
// as a full window. It may have no faster chain than `fastest`. Returns whether the chain changed.
bool flow_review(struct flow *flow, bool can_send, int fastest, double now);

// Whether the link is what keeps the client behind.
bool flow_link_is_slow(const struct flow *flow);

// A ping's time counts as the link's own if it is the best yet, or if nothing was in its way.
void flow_round_trip(struct flow *flow, double seconds, bool link_was_empty);

// Forgets what is in flight.
void flow_restart(struct flow *flow);
