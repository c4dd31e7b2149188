#include "tests/bench/timing.h"

#include "protocol/support/clock.h"
#include "protocol/support/shared.h"

void timing_start(struct timing *timing) {
  if (timing->gpu) {
    gpu_enter(timing->gpu);
    gpu_wait(timing->gpu);
  }
  timing->started = clock_seconds();
}

void timing_stop(struct timing *timing) {
  if (timing->gpu)
    gpu_wait(timing->gpu);
  require(timing->rounds < ROUND_LIMIT, "more than %d rounds were timed", ROUND_LIMIT);
  timing->seconds[timing->rounds++] = clock_seconds() - timing->started;
  struct error error;
  assert_ok(!timing->gpu || gpu_check(timing->gpu, &error));
}

static int compare_doubles(const void *left, const void *right) {
  double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}

double quantile(const double *values, int count, double share) {
  require(count > 0, "nothing was measured");
  double *sorted = duplicate(values, (size_t)count, sizeof *values);
  qsort(sorted, (size_t)count, sizeof *sorted, compare_doubles);
  double value = sorted[lround(share * (count - 1))];
  free(sorted);
  return value;
}

double timing_quantile(const struct timing *timing, double share) {
  return quantile(timing->seconds, timing->rounds, share);
}

double timing_median(const struct timing *timing) {
  return timing_quantile(timing, 0.5);
}

double timing_total(const struct timing *timing) {
  double total = 0;
  for (int i = 0; i < timing->rounds; i++)
    total += timing->seconds[i];
  return total;
}

struct stream {
  struct capture capture;
  struct chains chains;
};

static struct bundle *encode(struct stream *stream) {
  capture_begin(&stream->capture, (struct moment){0});
  struct snapshot *snapshot = capture_finish(&stream->capture, 60);
  require(snapshot, "the read-back did not finish");
  struct bundle *frame = chains_encode(&stream->chains, snapshot);
  shared_release(snapshot);
  return frame;
}

static struct bundle *play_tick(struct stream *stream, const struct playing *playing, int tick) {
  if (playing->touch)
    playing->touch(stream->capture.scene, tick, playing->context);
  scene_step(stream->capture.scene);
  return encode(stream);
}

struct streamed time_streaming(struct scene *scene, struct playing playing) {
  struct stream *stream = allocate(1, sizeof *stream);
  capture_init(&stream->capture, scene);
  stream->chains.demands[0].wanted = true;
  shared_release(encode(stream)); // for the first delta to follow
  for (int tick = 1 - playing.settling_ticks; tick <= 0; tick++)
    shared_release(play_tick(stream, &playing, tick));

  struct streamed result = {0};
  struct timing timing = {0}; // the read-back has waited for the GPU already
  for (int tick = 1; tick <= playing.ticks; tick++) {
    timing_start(&timing);
    struct bundle *frame = play_tick(stream, &playing, tick);
    timing_stop(&timing);
    result.frame_bytes += (double)frame->deltas[0]->size;
    result.encode_seconds += frame->encode_seconds;
    if (playing.inspect)
      playing.inspect(scene, tick, frame, playing.context);
    shared_release(frame);
  }
  result.frame_bytes /= playing.ticks;
  result.encode_seconds /= playing.ticks;
  result.ticks_a_second = playing.ticks / timing_total(&timing);
  result.megabits_a_second = 8e-6 * result.frame_bytes * scene->setup.rate;
  result.longest_tick_seconds = timing_quantile(&timing, 1);
  capture_free(&stream->capture);
  chains_free(&stream->chains);
  free(stream);
  return result;
}
