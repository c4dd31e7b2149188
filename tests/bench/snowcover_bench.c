// Snow cover as a slider moves, on a small and a large terrain, and what a mountain sends.
#include "tests/bench/figures.h"
#include "tests/bench/timing.h"
#include "tests/gpu/snowcover_reference.h"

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
  struct timing timing = {&scene->gpu};
  test_set(scene, "s.method", method);
  TIME(&timing, rounds) test_set(scene, "s.wind", timing.rounds % 2 ? "0.9" : "1.1");
  return timing_median(&timing);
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
  struct timing timing = {0};
  timing_start(&timing);
  struct height_field plain = reference_depth_cover(&small->objects[0].terrain.field, 8);
  timing_stop(&timing);
  report("Smoothing on 300 × 100 in plain C, n = 8", 1e3 * timing_total(&timing), "ms");
  height_field_free(&plain);
  scene_free(large);
  scene_free(small);
}

static void move_finger(struct scene *scene, int tick, void *context) {
  (void)context;
  if (tick % 4 == 1)
    test_touch(scene, JSON({"type": "impulse", "ray": {"origin": [0, 1.6, 0], "direction": [%f, 0.05, -1]}}),
                            2.0 * (tick - 1) / TICKS - 1);
}

static void change_wind(struct scene *scene, int tick, void *context) {
  (void)tick, (void)context;
  test_set(scene, "snow.wind", "1.1");
}

static void stream_the_scene(void) {
  struct timing loading = {0};
  timing_start(&loading);
  struct scene *scene = test_embedded_scene("mountain");
  timing_stop(&loading);
  report("Mountain: load", timing_total(&loading), "s");
  struct streamed still = time_streaming(scene, (struct playing){TICKS, 1});
  report("Mountain: a still frame, which is a header alone", still.frame_bytes, "bytes");

  struct streamed touched = time_streaming(scene, (struct playing){TICKS, 0, move_finger});
  report_at_least("Mountain: under a moving finger", touched.ticks_a_second, "ticks/s", 60);
  report("Mountain: stream under a moving finger", touched.megabits_a_second, "Mbit/s");

  struct streamed changed = time_streaming(scene, (struct playing){1, 0, change_wind});
  report("Mountain: a new cover, computed and encoded", 1e3 * changed.longest_tick_seconds, "ms");
  report("Mountain: a new cover's frame", changed.frame_bytes / 1e3, "kB");
  scene_free(scene);
}

int main(void) {
  time_methods();
  stream_the_scene();
}
