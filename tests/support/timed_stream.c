#include "tests/support/timed_stream.h"

#include "protocol/support/clock.h"
#include "protocol/support/shared.h"

static struct bundle *encode_now(struct timed_stream *stream) {
  capture_begin(&stream->capture, (struct moment){0});
  struct snapshot *snapshot = capture_finish(&stream->capture, 60);
  require(snapshot, "the read-back did not finish");
  shared_release(stream->latest);
  stream->latest = chains_encode(&stream->chains, snapshot);
  shared_release(snapshot);
  return stream->latest;
}

struct timed_stream *timed_stream_create(struct scene *scene) {
  struct timed_stream *stream = allocate(1, sizeof *stream);
  capture_init(&stream->capture, scene);
  stream->chains.demands[0].wanted = true;
  encode_now(stream); // for the first delta to follow
  return stream;
}

void timed_stream_tick(struct timed_stream *stream) {
  double started = clock_seconds();
  scene_step(stream->capture.scene);
  const struct bundle *bundle = encode_now(stream);
  stream->seconds += clock_seconds() - started;
  stream->encode_seconds += bundle->encode_seconds;
  stream->bytes += (double)bundle->deltas[0]->size;
  stream->ticks++;
}

void timed_stream_free(struct timed_stream *stream) {
  shared_release(stream->latest);
  capture_free(&stream->capture);
  chains_free(&stream->chains);
  free(stream);
}
