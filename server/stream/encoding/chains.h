// A chain is a series of deltas at one rate, encoded once for all the clients that follow it.
#pragma once

#include "protocol/codec/encoder.h"

#include <stdatomic.h>

enum { CHAIN_COUNT = 4 };

// Every how many ticks a chain has a frame: for the full rate, and about 30, 15 and 5 a second.
int chain_stride(int chain, double rate);

// Set by the hub, read by the encoding thread. A refresh serves all who asked for one since the
// last.
struct chain_demand {
  atomic_bool wanted;
  atomic_uint_fast64_t refresh_before; // 1 + the oldest frame that one of them holds; 0 for none
};

void chain_request_refresh(struct chain_demand *demand, uint64_t since);

// One snapshot, and its frames. A chain whose turn it is not has none.
struct bundle {
  struct snapshot *snapshot;
  bool due[CHAIN_COUNT];
  struct packet *deltas[CHAIN_COUNT], *refreshes[CHAIN_COUNT];
  double encode_seconds, compress_seconds; // the first includes the second
};

// Zero is ready to use.
struct chains {
  struct chain_demand demands[CHAIN_COUNT];
  struct encoder encoder;
  struct snapshot *latest, *lasts[CHAIN_COUNT], *befores[CHAIN_COUNT];
};

// Numbers the snapshot and encodes what is in demand. Release the bundle with shared_release().
struct bundle *chains_encode(struct chains *chains, struct snapshot *snapshot);
void chains_free(struct chains *chains);
