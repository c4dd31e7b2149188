// Flocks and liquids: the grid beside all pairs, its growth with the count, frames beside Draco and
// meshoptimizer, and the embedded scenes.
#include "tests/bench/all_pairs_peer.h"
#include "tests/bench/figures.h"
#include "tests/bench/points_peer.h"
#include "tests/bench/timing.h"

#include <stdio.h>

enum { ROUNDS = 15, BOIDS = 16384, DROPS = 8192 };

enum { SETTLING_TICKS = 2 }; // a delta draws on the two frames before it

static void stir(struct scene *scene, int tick, void *context) {
  (void)context;
  test_touch(scene,
             JSON({"type": "drag", "id": 1, "velocity": [%f, 0, 0], "ray": {"origin": [0, 1.6, 0], "direction": [%f, -0.4, -1]}}),
                                2 * cos(tick / 50.0), 0.7 * sin(tick / 50.0));
}

// A tick of a flock, or a substep of a liquid.
static void advance(struct scene *scene) {
  if (strcmp(scene->simulations[0].type->name, "sph") != 0)
    scene_step(scene);
  else
    liquid_substep(scene->simulations[0].state);
}

static double median_step(struct scene *scene) {
  struct timing timing = {&scene->gpu};
  TIME(&timing, ROUNDS) advance(scene);
  return timing_median(&timing);
}

static struct scene *flock_of(int count) {
  return test_scene(JSON({"simulations": {"p": {"type": "boids", "count": %d, "bounds": %f}}}),
                         count, 32 * cbrt((double)count / BOIDS));
}

static struct scene *liquid_of(int count) {
  return test_scene(JSON({"simulations": {"p": {"type": "sph", "count": %d, "bounds": %f}}}), count,
                         sqrt((double)count / DROPS));
}

static void compare_frames(struct scene *scene) {
  struct streamed streamed = time_streaming(scene, (struct playing){30, SETTLING_TICKS});
  report_at_most("A boid in a frame, at 16 bits", streamed.frame_bytes / BOIDS, "bytes", 1);
  vec3 *positions = test_channel(scene, "p.position", NULL), low = {0};
  uint32_t(*points)[3] = allocate(BOIDS, sizeof *points);
  double step = scene_find_channel(scene, "p.position")->format.step;
  for (int i = 0; i < BOIDS; i++)
    glm_vec3_minv(low, positions[i], low);
  for (int i = 0; i < BOIDS; i++)
    for (int axis = 0; axis < 3; axis++)
      points[i][axis] = (uint32_t)lround((positions[i][axis] - low[axis]) / step);
  report("Draco at the same step, losing the order",
         (double)draco_size(points, BOIDS, false) / BOIDS, "bytes");
  report("Draco, keeping the order", (double)draco_size(points, BOIDS, true) / BOIDS, "bytes");
  report("meshoptimizer and zstd", (double)meshoptimizer_size(points, BOIDS) / BOIDS, "bytes");
  free(points);
  free(positions);
}

static void compare_flock(void) {
  struct scene *scene = flock_of(BOIDS);
  test_steps(scene, 600);
  double grid = median_step(scene);
  double all = all_pairs_flock_seconds(&scene->gpu, scene->simulations[0].state,
                                       scene->simulations[0].params);
  report("16,384 boids after 600 ticks, on the grid", 1e3 * grid, "ms");
  report("The same by all pairs", 1e3 * all, "ms");
  report_at_least("Boids: all pairs over the grid", all / grid, "×", 30);
  compare_frames(scene);
  scene_free(scene);
}

static void compare_liquid(void) {
  struct scene *scene = liquid_of(DROPS);
  test_steps(scene, 20);
  double grid = median_step(scene),
         all = all_pairs_liquid_seconds(&scene->gpu, scene->simulations[0].state);
  report("A substep of 8,192 SPH particles, on the grid", 1e3 * grid, "ms");
  report("The same by all pairs", 1e3 * all, "ms");
  report_at_least("SPH: all pairs over the grid", all / grid, "×", 50);
  scene_free(scene);
}

// Turn about, so that both see the same machine.
static void compare_sizes(const char *name, struct scene *(*make)(int count), int count) {
  struct scene *small = make(count), *large = make(10 * count);
  struct timing refilling = {&small->gpu}, on_small = {&small->gpu}, on_large = {&large->gpu};
  for (int round = 0; round < ROUNDS; round++) {
    TIME(&refilling, 1) advance(small); // the caches that the large one emptied
    TIME(&on_small, 1) advance(small);
    TIME(&on_large, 1) advance(large);
  }
  report_at_most(name, timing_median(&on_large) / timing_median(&on_small), "×", 13);
  scene_free(small);
  scene_free(large);
}

static void run_scene(const char *name) {
  struct scene *scene = test_embedded_scene(name);
  test_steps(scene, 300);
  struct streamed streamed = time_streaming(scene, (struct playing){300, SETTLING_TICKS, stir});
  char label[96];
  snprintf(label, sizeof label, "Scene %s, stirred: step, read back and encode", name);
  report_at_least(label, streamed.ticks_a_second, "ticks/s", 60);
  snprintf(label, sizeof label, "Scene %s, stirred: stream", name);
  report(label, streamed.megabits_a_second, "Mbit/s");
  scene_free(scene);
}

int main(void) {
  compare_flock();
  compare_liquid();
  compare_sizes("Ten times the boids at the same density", flock_of, BOIDS);
  compare_sizes("Ten times the SPH particles at the same density", liquid_of, DROPS);
  run_scene("flock");
  run_scene("water");
  struct scene *million = flock_of(1000000);
  struct timing timing = {&million->gpu};
  TIME(&timing, 2) scene_step(million);
  report("A tick of a million boids", timing_total(&timing) / 2, "s");
  scene_free(million);
}
