// A chain is a series of deltas at one rate and of one selection, encoded once for all the clients
// that follow it.
#pragma once

#include "protocol/snapshots/selection.h"
#include "server/stream/video/videos.h"

#include <stdatomic.h>

// The first chains are those of each rate level with nothing left out, and the next the same with
// whole pictures. The hub gives the others their plans as clients need them.
enum { RATE_LEVEL_COUNT = 4, FIXED_CHAIN_COUNT = 2 * RATE_LEVEL_COUNT, CHAIN_COUNT = 40 };

// Every how many ticks a level has a frame: for the full rate, and about 30, 15 and 5 a second.
int rate_stride(int rate_level, double rate);

struct chain_plan {
  int rate_level;
  struct selection selection;
};

static inline bool chain_plan_equal(struct chain_plan a, struct chain_plan b) {
  return a.rate_level == b.rate_level && selection_equal(a.selection, b.selection);
}

// Set by the hub, read by the encoding thread. A refresh serves all who asked for one since the
// last.
struct chain_demand {
  atomic_bool wanted;
  atomic_uint_fast64_t refresh_before; // 1 + the oldest frame that one of them holds; 0 for none
  atomic_bool resend;                  // one of them comes from another selection
  atomic_uint_fast64_t packed_plan;
};

void chain_request_refresh(struct chain_demand *demand, uint64_t since);

// One snapshot, and its frames. A chain whose turn it is not has none.
struct bundle {
  struct snapshot *snapshot;
  bool due[CHAIN_COUNT], resent[CHAIN_COUNT];
  struct chain_plan plans[CHAIN_COUNT];
  struct packet *deltas[CHAIN_COUNT], *refreshes[CHAIN_COUNT];
  double encode_seconds; // for all of it. The next three add up what all threads spent.
  double exact_seconds, compress_seconds, video_seconds; // the first includes the second
  uint64_t last_video_serial;
  size_t video_bytes;
  struct video_frame *videos[]; // each stream's latest, or NULL
};

// Zero is ready to use.
struct chains {
  struct chain_demand demands[CHAIN_COUNT];
  struct encoder encoder;
  struct videos videos;
  struct chain_plan plans[CHAIN_COUNT]; // by which the last two were encoded
  struct snapshot *latest, *lasts[CHAIN_COUNT], *befores[CHAIN_COUNT];
};

// For any thread.
struct chain_plan chains_plan(const struct chains *chains, int chain);
void chains_set_plan(struct chains *chains, int chain, struct chain_plan plan);

// Numbers the snapshot, and encodes the chains that are in demand and the video pictures that it
// has. Release the bundle with shared_release().
struct bundle *chains_encode(struct chains *chains, struct snapshot *snapshot);
void chains_free(struct chains *chains);
