// A scene's ticks from the step to the encoded frame, one part after another, counted and timed.
#pragma once

#include "server/stream/chains.h"
#include "tests/support/scenes.h"

struct timed_stream {
  struct capture capture;
  struct chains chains;
  struct bundle *latest;
  double ticks, seconds, encode_seconds, bytes;
};

struct timed_stream *timed_stream_create(struct scene *scene) __attribute__((returns_nonnull));
void timed_stream_tick(struct timed_stream *stream);
void timed_stream_free(struct timed_stream *stream);

static inline double timed_stream_megabits(const struct timed_stream *stream) {
  return 8e-6 * stream->bytes / stream->ticks * stream->capture.scene->setup.rate;
}
