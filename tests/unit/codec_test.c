#include "protocol/codec/vectors.h"
#include "protocol/support/random.h"
#include "protocol/support/shared.h"
#include "server/stream/relay/receiver.h"
#include "tests/unit/synthetic_stream.h"

static struct error error;

static void apply(struct decoder *decoder, const struct packet *packet) {
  require(packet, "there is no frame");
  assert_ok(decoder_apply(decoder, packet->data, packet->size, &error));
}

struct follower {
  struct decoder decoder;
  int chain;
  bool in_step;
};

// As the hub does it, but dropping frames and changing chains at random.
static void follow(struct follower *follower, struct chains *chains, const struct bundle *bundle,
                   bool erratic, uint64_t *random) {
  int chain = follower->chain;
  uint64_t held = follower->decoder.header.sequence;
  const struct packet *refresh = bundle->refreshes[chain];
  if (bundle->due[chain]) {
    const struct packet *packet = follower->in_step ? bundle->deltas[chain] : refresh;
    follower->in_step =
        packet && held >= packet->header.base && !(erratic && random_below(random, 5) == 0);
    if (follower->in_step) {
      apply(&follower->decoder, packet);
      assert_decoded(&follower->decoder, bundle->snapshot);
    }
  }
  if (erratic && random_below(random, 15) == 0) {
    follower->chain = (int)random_below(random, RATE_LEVEL_COUNT);
    follower->in_step = false;
  }
  if (!follower->in_step)
    chain_request_refresh(&chains->demands[follower->chain], follower->decoder.header.sequence);
}

TEST(late_slow_and_skipping_clients_hold_the_same_bits) {
  for (uint64_t seed = 1; seed <= 12; seed++) {
    uint64_t random = seed;
    struct manifest *manifest = synthetic_manifest(1 + 2 * (uint32_t)seed);
    struct chains chains = {0};
    struct follower followers[RATE_LEVEL_COUNT + 2] = {0};
    for (size_t i = 0; i < COUNT_OF(followers); i++) {
      decoder_init(&followers[i].decoder, manifest);
      followers[i].chain = (int)i % RATE_LEVEL_COUNT;
      chains.demands[followers[i].chain].wanted = true;
    }
    for (size_t tick = 0; tick < 150; tick++) {
      struct snapshot *snapshot = synthetic_snapshot(manifest, chains.latest, &random);
      struct bundle *bundle = chains_encode(&chains, snapshot);
      for (size_t i = 0; i < COUNT_OF(followers) && 7 * i <= tick; i++)
        follow(&followers[i], &chains, bundle, i >= RATE_LEVEL_COUNT, &random);
      shared_release(bundle);
      shared_release(snapshot);
    }
    assert_int_equal(followers[0].decoder.frame_count, 149);
    for (size_t i = 0; i < COUNT_OF(followers); i++) {
      assert_true(followers[i].decoder.frame_count >= 8);
      decoder_free(&followers[i].decoder);
    }
    chains_free(&chains);
    shared_release(manifest);
  }
}

static bool fetch_from_manifest(void *manifest, const char *hash, struct bytes *packed,
                                struct error *failure) {
  (void)failure;
  const struct asset *asset = assets_find(&((struct manifest *)manifest)->assets, hash);
  bytes_append(packed, asset->packed.data, asset->packed.size);
  return true;
}

TEST(an_edge_passes_deltas_on_unchanged_and_all_its_clients_hold_the_same_bits) {
  uint64_t random = 4;
  struct manifest *manifest = synthetic_manifest(12);
  struct chains origin = {.demands[0].wanted = true}, edge = {0};
  struct receiver receiver;
  receiver_init(&receiver, NULL, fetch_from_manifest, manifest);
  struct record scene = {RECORD_SCENE, manifest->text.data, manifest->text.size};
  assert_ok(receiver_take(&receiver, scene, &error));
  struct follower followers[3] = {0};
  for (size_t i = 0; i < COUNT_OF(followers); i++)
    decoder_init(&followers[i].decoder, receiver.upcoming.manifest);
  int passed_on = 0;
  for (int tick = 0; tick < 300; tick++) {
    if (tick % 70 == 0) // as when another edge joins
      chain_request_refresh(&origin.demands[0], 0);
    struct snapshot *snapshot = synthetic_snapshot(manifest, origin.latest, &random);
    struct bundle *sent = chains_encode(&origin, snapshot);
    const struct packet *frame = sent->refreshes[0] ? sent->refreshes[0] : sent->deltas[0];
    assert_ok(
        receiver_take(&receiver, (struct record){RECORD_FRAME, frame->data, frame->size}, &error));
    // An edge that is busy drops a frame, and a replay that is paused repeats one.
    for (int shows = tick % 23 == 5 ? 0 : tick % 31 == 7 ? 2 : 1; shows--;) {
      receiver_show(&receiver, tick);
      for (int c = 0; c < RATE_LEVEL_COUNT; c++)
        edge.demands[c].wanted = !c || tick >= 150;
      struct bundle *bundle = chains_encode(&edge, receiver.latest);
      passed_on += bundle->deltas[0] && bundle->compress_seconds == 0 && frame->size > 100;
      for (size_t i = 0; i < COUNT_OF(followers); i++)
        follow(&followers[i], &edge, bundle, i && tick >= 150, &random);
      if (tick)
        assert_decoded(&followers[0].decoder, snapshot);
      shared_release(bundle);
    }
    shared_release(sent);
    shared_release(snapshot);
  }
  assert_in_range(passed_on, 100, 290);
  for (size_t i = 0; i < COUNT_OF(followers); i++)
    decoder_free(&followers[i].decoder);
  chains_free(&edge);
  chains_free(&origin);
  receiver_free(&receiver);
  shared_release(manifest);
}

TEST(frames_are_the_same_bytes_with_and_without_avx2) {
  for (uint64_t seed = 1; seed <= 6; seed++) {
    uint64_t random = seed;
    struct manifest *manifest = synthetic_manifest(11 * (uint32_t)seed);
    struct snapshot *last = NULL, *before = NULL;
    struct encoder encoder = {0};
    struct decoder decoder;
    decoder_init(&decoder, manifest);
    for (int tick = 0; tick < 20; tick++) {
      struct snapshot *now = synthetic_snapshot(manifest, last, &random);
      snapshot_follow(now, last);
      struct packet *frames[2];
      for (int plain = 0; plain < 2; plain++) {
        vectors_forbid_avx2(plain);
        frames[plain] =
            last ? encode_delta(&encoder, now, last, before) : encode_refresh(&encoder, now, 0);
      }
      assert_int_equal(frames[0]->size, frames[1]->size);
      assert_memory_equal(frames[0]->data, frames[1]->data, frames[0]->size);
      vectors_forbid_avx2(tick % 2);
      apply(&decoder, frames[0]);
      assert_decoded(&decoder, now);
      shared_release(frames[0]);
      shared_release(frames[1]);
      shared_release(before);
      before = last;
      last = now;
    }
    shared_release(before);
    shared_release(last);
    decoder_free(&decoder);
    encoder_free(&encoder);
    shared_release(manifest);
  }
  vectors_forbid_avx2(false);
}

struct pair {
  struct manifest *manifest;
  struct snapshot *first, *second;
  struct encoder encoder;
  struct decoder decoder;
};

// The second snapshot starts as a copy of the first.
static struct pair pair_create(void) {
  struct pair pair = {synthetic_manifest(20)};
  pair.first = synthetic_snapshot(pair.manifest, NULL, &(uint64_t){3});
  pair.second = synthetic_snapshot(pair.manifest, NULL, &(uint64_t){3});
  snapshot_follow(pair.first, NULL);
  decoder_init(&pair.decoder, pair.manifest);
  return pair;
}

static void pair_free(struct pair *pair) {
  decoder_free(&pair->decoder);
  encoder_free(&pair->encoder);
  shared_release(pair->first);
  shared_release(pair->second);
  shared_release(pair->manifest);
}

TEST(what_did_not_change_costs_nothing) {
  struct pair pair = pair_create();
  snapshot_follow(pair.second, pair.first);
  struct packet *delta = encode_delta(&pair.encoder, pair.second, pair.first, NULL);
  assert_int_equal(delta->size, FRAME_HEADER_SIZE);
  shared_release(delta);
  pair_free(&pair);
}

TEST(an_encoder_gives_back_what_an_earlier_scene_needed) {
  struct encoder encoder = {0};
  size_t capacities[2];
  for (uint32_t i = 0; i < 2; i++) {
    struct manifest *manifest = synthetic_manifest(i ? 8 : 400);
    manifest->epoch += i;
    struct snapshot *snapshot = synthetic_snapshot(manifest, NULL, &(uint64_t){3});
    snapshot_follow(snapshot, NULL);
    shared_release(encode_refresh(&encoder, snapshot, 0));
    capacities[i] = encoder_scratch_bytes(&encoder);
    shared_release(snapshot);
    shared_release(manifest);
  }
  assert_true(100 * capacities[1] < capacities[0]);
  encoder_free(&encoder);
}

TEST(only_the_changed_tile_travels_and_only_to_one_that_has_the_rest) {
  struct pair pair = pair_create();
  ((uint8_t *)pair.second->channels[3]->data)[3 * 12] ^= 0x80; // in the second tile
  snapshot_follow(pair.second, pair.first);
  struct packet *key = encode_refresh(&pair.encoder, pair.first, 0);
  struct packet *refresh = encode_refresh(&pair.encoder, pair.second, 1);
  assert_refused(decoder_apply(&pair.decoder, refresh->data, refresh->size, &error),
                 ERROR_BAD_FRAME, "did not arrive");
  apply(&pair.decoder, key);
  apply(&pair.decoder, refresh);
  assert_decoded(&pair.decoder, pair.second);
  assert_int_equal(refresh->header.section_count, 1);
  for (uint32_t t = 0; t < channel_tile_count(&pair.manifest->channels[3]); t++)
    assert_int_equal(pair.decoder.channels[3].written[t], t == 1 ? 2 : 1);
  shared_release(key);
  shared_release(refresh);
  pair_free(&pair);
}

TEST(a_frame_cut_anywhere_is_refused_and_damage_does_no_harm) {
  struct pair pair = pair_create();
  struct packet *key = encode_refresh(&pair.encoder, pair.first, 0);
  uint64_t random = 5;
  for (size_t size = 0; size < key->size; size += 1 + size / 50) {
    uint8_t *cut = duplicate(key->data, size, 1);
    assert_false(decoder_apply(&pair.decoder, cut, size, &error));
    free(cut);
  }
  for (int trial = 0; trial < 1000; trial++) {
    uint8_t *damaged = duplicate(key->data, key->size, 1);
    damaged[random_below(&random, trial % 2 ? (uint32_t)key->size : 200)] =
        (uint8_t)random_bits(&random);
    decoder_apply(&pair.decoder, damaged, key->size, &error);
    free(damaged);
  }
  apply(&pair.decoder, key);
  assert_decoded(&pair.decoder, pair.first);
  shared_release(key);
  pair_free(&pair);
}
