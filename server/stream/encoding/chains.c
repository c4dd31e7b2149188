#include "server/stream/encoding/chains.h"

#include "protocol/support/clock.h"
#include "protocol/support/shared.h"

#include <math.h>

int chain_stride(int chain, double rate) {
  static const double frame_rates[CHAIN_COUNT] = {INFINITY, 30, 15, 5};
  return (int)fmax(round(rate / frame_rates[chain]), 1);
}

void chain_request_refresh(struct chain_demand *demand, uint64_t since) {
  uint_fast64_t standing = demand->refresh_before;
  while ((!standing || since + 1 < standing) &&
         !atomic_compare_exchange_weak(&demand->refresh_before, &standing, since + 1))
    continue;
}

static void finish_bundle(void *block) {
  struct bundle *bundle = block;
  shared_release(bundle->snapshot);
  for (int c = 0; c < CHAIN_COUNT; c++) {
    shared_release(bundle->deltas[c]);
    shared_release(bundle->refreshes[c]);
  }
}

static void forget_history(struct chains *chains, int c) {
  SHARED_ASSIGN(&chains->lasts[c], NULL);
  SHARED_ASSIGN(&chains->befores[c], NULL);
}

static bool was_decoded_after(const struct snapshot *later, const struct snapshot *earlier) {
  return earlier && later->decoded_count == earlier->decoded_count + 1;
}

// An edge's clients hold the same two frames as its decoder did, so they can have the same delta.
static struct packet *make_delta(struct chains *chains, int c, const struct snapshot *now) {
  const struct snapshot *last = chains->lasts[c], *before = chains->befores[c];
  if (!now->received || !was_decoded_after(now, last) || !was_decoded_after(last, before))
    return encode_delta(&chains->encoder, now, last, before);
  struct packet *delta = packet_renumber(
      now->received, (struct frame_header){FRAME_DELTA, now->manifest->epoch, now->sequence,
                                           last->sequence, now->moment});
  delta->older_base = before->sequence;
  return delta;
}

static void encode_chain(struct chains *chains, int c, struct bundle *bundle) {
  const struct snapshot *snapshot = bundle->snapshot;
  if (chains->lasts[c])
    bundle->deltas[c] = make_delta(chains, c, snapshot);
  uint64_t refresh_before = atomic_exchange(&chains->demands[c].refresh_before, 0);
  if (refresh_before)
    bundle->refreshes[c] = encode_refresh(&chains->encoder, snapshot, refresh_before - 1);
  // Those who join with the refresh hold one frame of the chain, so the next delta may use only
  // one.
  SHARED_ASSIGN(&chains->befores[c], refresh_before ? NULL : chains->lasts[c]);
  SHARED_ASSIGN(&chains->lasts[c], snapshot);
}

struct bundle *chains_encode(struct chains *chains, struct snapshot *snapshot) {
  double started = clock_seconds();
  chains->encoder.compress_seconds = 0;
  bool same_scene = chains->latest && chains->latest->manifest == snapshot->manifest;
  snapshot_follow(snapshot, chains->latest);
  SHARED_ASSIGN(&chains->latest, snapshot);
  struct bundle *bundle = shared_create(sizeof *bundle, finish_bundle);
  *bundle = (struct bundle){shared_retain(snapshot)};
  for (int c = 0; c < CHAIN_COUNT; c++) {
    bool wanted = chains->demands[c].wanted;
    if (!wanted || !same_scene)
      forget_history(chains, c);
    // Staggered, so that the slow chains do not all fall on one tick.
    uint64_t stride = (uint64_t)chain_stride(c, snapshot->manifest->rate);
    bundle->due[c] =
        wanted && (snapshot->sequence + (c > 1 ? 2 * (uint64_t)c - 3 : 0)) % stride == 0;
    if (bundle->due[c])
      encode_chain(chains, c, bundle);
  }
  bundle->encode_seconds = clock_seconds() - started;
  bundle->compress_seconds = chains->encoder.compress_seconds;
  return bundle;
}

void chains_free(struct chains *chains) {
  for (int c = 0; c < CHAIN_COUNT; c++)
    forget_history(chains, c);
  SHARED_ASSIGN(&chains->latest, NULL);
  encoder_free(&chains->encoder);
}
