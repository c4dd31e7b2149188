// Frames large enough to be cut into pieces.
#include "protocol/codec/encoder.h"
#include "protocol/support/shared.h"
#include "protocol/support/workers.h"
#include "tests/unit/synthetic_stream.h"

enum { CALLERS = 3 };

struct callers {
  struct snapshot *now, *last, *before;
  struct encoder encoders[CALLERS];
  struct packet *frames[CALLERS];
};

static void encode_one(void *context, size_t index) {
  struct callers *callers = context;
  struct encoder *encoder = &callers->encoders[index];
  callers->frames[index] = callers->last
                               ? encode_delta(encoder, callers->now, callers->last, callers->before)
                               : encode_refresh(encoder, callers->now, 0);
}

static void check_stream(struct manifest *manifest, uint64_t random) {
  struct error error;
  struct callers callers = {0};
  struct decoder decoder;
  decoder_init(&decoder, manifest);
  for (int tick = 0; tick < 5; tick++) {
    callers.now = synthetic_snapshot(manifest, callers.last, &random);
    snapshot_follow(callers.now, callers.last);
    workers_run(CALLERS, encode_one, &callers);
    const struct packet *first = callers.frames[0];
    assert_ok(decoder_apply(&decoder, first->data, first->size, &error));
    assert_decoded(&decoder, callers.now);
    for (size_t i = CALLERS; i--;) {
      assert_int_equal(callers.frames[i]->size, first->size);
      assert_memory_equal(callers.frames[i]->data, first->data, first->size);
      shared_release(callers.frames[i]);
    }
    shared_release(callers.before);
    callers.before = callers.last;
    callers.last = callers.now;
  }
  for (size_t i = 0; i < CALLERS; i++)
    encoder_free(&callers.encoders[i]);
  shared_release(callers.before);
  shared_release(callers.last);
  decoder_free(&decoder);
  shared_release(manifest);
}

TEST(grids_are_cut_within_and_between_tiles_with_callers_at_once) {
  check_stream(synthetic_manifest(171), 1);
}

TEST(lists_are_cut_anywhere) {
  check_stream(synthetic_manifest_of(9, 7001), 2);
}
