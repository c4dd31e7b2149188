#include "server/stream/encoding/chains.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "protocol/support/workers.h"

#include <assert.h>
#include <math.h>

int rate_stride(int rate_level, double rate) {
  static const double frame_rates[RATE_LEVEL_COUNT] = {INFINITY, 30, 15, 5};
  return (int)fmax(round(rate / frame_rates[rate_level]), 1);
}

// In one word, so that a plan changes at once and with no lock.
_Static_assert(REGION_LIMIT <= 56 && RATE_LEVEL_COUNT <= 4 && COARSENESS_LIMIT < 4, "it must fit");

struct chain_plan chains_plan(const struct chains *chains, int chain) {
  if (chain < FIXED_CHAIN_COUNT)
    return (struct chain_plan){chain % RATE_LEVEL_COUNT, {.whole = chain >= RATE_LEVEL_COUNT}};
  uint64_t word = chains->demands[chain].packed_plan;
  return (struct chain_plan){(int)(word & 3),
                             {word >> 8, word >> 2 & 3, word >> 4 & 1, word >> 5 & 1}};
}

void chains_set_plan(struct chains *chains, int chain, struct chain_plan plan) {
  const struct selection *selection = &plan.selection;
  chains->demands[chain].packed_plan =
      selection->omitted_regions << 8 | (uint64_t)selection->omits_superseded << 5 |
      (uint64_t)selection->whole << 4 | selection->coarseness << 2 | (uint64_t)plan.rate_level;
  assert(chain >= FIXED_CHAIN_COUNT && chain_plan_equal(chains_plan(chains, chain), plan));
}

void chain_request_refresh(struct chain_demand *demand, uint64_t since) {
  uint_fast64_t standing = demand->refresh_before;
  while ((!standing || since + 1 < standing) &&
         !atomic_compare_exchange_weak(&demand->refresh_before, &standing, since + 1))
    continue;
}

static void finish_bundle(void *block) {
  struct bundle *bundle = block;
  for (uint32_t i = 0; i < video_stream_count(&bundle->snapshot->manifest->video); i++)
    shared_release(bundle->videos[i]);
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
  struct selection selection = bundle->plans[c].selection;
  struct snapshot *snapshot = selection_apply(selection, bundle->snapshot, false);
  if (chains->lasts[c])
    bundle->deltas[c] = make_delta(chains, c, snapshot);
  uint64_t refresh_before = atomic_exchange(&chains->demands[c].refresh_before, 0);
  if (refresh_before) {
    bundle->resent[c] = atomic_exchange(&chains->demands[c].resend, false);
    struct snapshot *refreshed = bundle->resent[c]
                                     ? selection_apply(selection, bundle->snapshot, true)
                                     : shared_retain(snapshot);
    bundle->refreshes[c] = encode_refresh(&chains->encoder, refreshed, refresh_before - 1);
    shared_release(refreshed);
  }
  // Those who join with the refresh hold one frame of the chain, so the next delta may use only
  // one.
  SHARED_ASSIGN(&chains->befores[c], refresh_before ? NULL : chains->lasts[c]);
  shared_release(chains->lasts[c]);
  chains->lasts[c] = snapshot;
}

static void plan_chain(struct chains *chains, int c, struct bundle *bundle, bool same_scene) {
  const struct snapshot *snapshot = bundle->snapshot;
  struct chain_plan plan = bundle->plans[c] = chains_plan(chains, c);
  bool wanted = chains->demands[c].wanted && (!plan.selection.whole || snapshot->whole);
  if (!wanted || !same_scene || !chain_plan_equal(plan, chains->plans[c]))
    forget_history(chains, c);
  chains->plans[c] = plan;
  // Staggered, so that the slow chains do not all fall on one tick.
  uint64_t level = (uint64_t)plan.rate_level;
  uint64_t stride = (uint64_t)rate_stride(plan.rate_level, snapshot->manifest->rate);
  bundle->due[c] = wanted && (snapshot->sequence + (level > 1 ? 2 * level - 3 : 0)) % stride == 0;
}

struct encoding {
  struct chains *chains;
  struct bundle *bundle;
  atomic_uint_fast64_t video_nanoseconds;
};

// The first task is all the exact chains, and each other one a video frame.
static void run_task(void *context, size_t task) {
  struct encoding *encoding = context;
  double started = clock_seconds();
  if (task) {
    videos_encode(&encoding->chains->videos, (uint32_t)task - 1);
    encoding->video_nanoseconds += (uint64_t)(1e9 * (clock_seconds() - started));
    return;
  }
  for (int c = 0; c < CHAIN_COUNT; c++)
    if (encoding->bundle->due[c])
      encode_chain(encoding->chains, c, encoding->bundle);
  encoding->bundle->exact_seconds = clock_seconds() - started;
}

struct bundle *chains_encode(struct chains *chains, struct snapshot *snapshot) {
  double started = clock_seconds();
  chains->encoder.compress_seconds = 0;
  bool same_scene = chains->latest && chains->latest->manifest == snapshot->manifest;
  snapshot_follow(snapshot, chains->latest);
  SHARED_ASSIGN(&chains->latest, snapshot);
  double follow_seconds = clock_seconds() - started;
  size_t streams = video_stream_count(&snapshot->manifest->video);
  struct bundle *bundle = shared_create(sizeof *bundle + streams * sizeof(void *), finish_bundle);
  *bundle = (struct bundle){shared_retain(snapshot)};
  for (int c = 0; c < CHAIN_COUNT; c++)
    plan_chain(chains, c, bundle, same_scene);
  struct encoding encoding = {chains, bundle};
  workers_run(1 + videos_begin(&chains->videos, snapshot), run_task, &encoding);
  bundle->video_bytes = videos_finish(&chains->videos, bundle->videos);
  for (size_t i = 0; i < streams; i++)
    if (bundle->videos[i])
      bundle->last_video_serial = LARGER(bundle->last_video_serial, bundle->videos[i]->serial);
  bundle->video_seconds = 1e-9 * (double)encoding.video_nanoseconds;
  bundle->exact_seconds += follow_seconds;
  bundle->encode_seconds = clock_seconds() - started;
  bundle->compress_seconds = chains->encoder.compress_seconds;
  return bundle;
}

void chains_free(struct chains *chains) {
  for (int c = 0; c < CHAIN_COUNT; c++)
    forget_history(chains, c);
  SHARED_ASSIGN(&chains->latest, NULL);
  encoder_free(&chains->encoder);
  videos_free(&chains->videos);
}
