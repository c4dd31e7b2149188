// Snow cover as a slider moves, on a small and a large terrain, and what a mountain sends.
#include "protocol/support/shared.h"
#include "server/stream/chains.h"
#include "tests/bench/figures.h"
#include "tests/gpu/snowcover_reference.h"
#include "tests/support/scenes.h"

#include <stdio.h>

enum { MOST_ROUNDS = 31, TICKS = 240 };

static struct scene *terrain_of(int columns, int rows) {
  return test_scene(JSON({"objects": {"land": {"shape": "terrain", "size": [%d, %d], "resolution": %d}},
                          "simulations": {"s": {"type": "snowcover", "on": "land", "smoothing": 8,
                                                "snowline": 300, "sun": 180}}}),
      columns - 1, rows - 1, columns);
}

// From the change to the finished cover. A change of wind has every pass run again.
static double seconds_a_change(struct scene *scene, const char *method, int rounds) {
  double seconds[MOST_ROUNDS];
  test_set(scene, "s.method", method);
  for (int round = 0; round < rounds; round++) {
    gpu_wait(&scene->gpu);
    double started = clock_seconds();
    test_set(scene, "s.wind", round % 2 ? "0.9" : "1.1");
    gpu_wait(&scene->gpu);
    seconds[round] = clock_seconds() - started;
  }
  return median(seconds, (size_t)rounds);
}

static void time_methods(void) {
  struct scene *small = terrain_of(300, 100), *large = terrain_of(3000, 1000);
  const char *methods[] = {"smoothing", "accessibility", "both"};
  for (size_t i = 0; i < COUNT_OF(methods); i++) {
    char name[128];
    gpu_enter(&small->gpu);
    double on_small = seconds_a_change(small, methods[i], MOST_ROUNDS);
    gpu_enter(&large->gpu);
    double on_large = seconds_a_change(large, methods[i], 5);
    snprintf(name, sizeof name, "Snow cover on 300 × 100, %s, n = 8", methods[i]);
    report_at_most(name, 1e3 * on_small, "ms", 10);
    snprintf(name, sizeof name, "Cost of a point on 3,000 × 1,000 over that, %s", methods[i]);
    report_at_most(name, on_large / 100 / on_small, "×", 1);
  }
  double started = clock_seconds();
  struct height_field plain = reference_depth_cover(&small->objects[0].terrain.field, 8);
  report("Smoothing on 300 × 100 in plain C, n = 8", 1e3 * (clock_seconds() - started), "ms");
  height_field_free(&plain);
  scene_free(large);
  scene_free(small);
}

static double next_frame_bytes(struct capture *capture, struct chains *chains) {
  scene_step(capture->scene);
  capture_begin(capture, (struct moment){0});
  struct snapshot *snapshot = capture_finish(capture, 60);
  struct bundle *bundle = chains_encode(chains, snapshot);
  double bytes = bundle->deltas[0] ? (double)bundle->deltas[0]->size : 0;
  shared_release(bundle);
  shared_release(snapshot);
  return bytes;
}

static void stream_the_scene(void) {
  static struct capture capture;
  static struct chains chains;
  double started = clock_seconds(), bytes = 0;
  struct scene *scene = test_embedded_scene("mountain");
  report("Mountain: load", clock_seconds() - started, "s");
  capture_init(&capture, scene);
  chains.demands[0].wanted = true;
  next_frame_bytes(&capture, &chains);
  for (int tick = 0; tick < TICKS; tick++)
    bytes += next_frame_bytes(&capture, &chains);
  report("Mountain: a still frame, which is a header alone", bytes / TICKS, "bytes");

  started = clock_seconds();
  bytes = 0;
  for (int tick = 0; tick < TICKS; tick++) {
    if (tick % 4 == 0)
      test_touch(scene, JSON({"type": "impulse", "ray": {"origin": [0, 1.6, 0], "direction": [%f, 0.05, -1]}}),
                              2.0 * tick / TICKS - 1);
    bytes += next_frame_bytes(&capture, &chains);
  }
  report_at_least("Mountain: under a moving finger", TICKS / (clock_seconds() - started), "ticks/s",
                  60);
  report_at_most("Mountain: stream under a moving finger", 8e-6 * 60 * bytes / TICKS, "Mbit/s", 50);

  started = clock_seconds();
  test_set(scene, "snow.wind", "1.1");
  bytes = next_frame_bytes(&capture, &chains);
  report("Mountain: a new cover, computed and encoded", 1e3 * (clock_seconds() - started), "ms");
  report("Mountain: a new cover's frame", bytes / 1e3, "kB");
  capture_free(&capture);
  chains_free(&chains);
  scene_free(scene);
}

int main(void) {
  time_methods();
  stream_the_scene();
}
