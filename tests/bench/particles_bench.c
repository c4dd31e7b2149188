// Flocks and liquids: the grid beside all pairs, its growth with the count, frames beside Draco and
// meshoptimizer, and the embedded scenes.
#include "protocol/support/shared.h"
#include "server/stream/chains.h"
#include "tests/bench/all_pairs_peer.h"
#include "tests/bench/figures.h"
#include "tests/bench/points_peer.h"
#include "tests/support/scenes.h"

#include <stdio.h>

enum { ROUNDS = 15, BOIDS = 16384, DROPS = 8192 };

struct streamed {
  double seconds, bytes; // a tick
};

// Steps, quantises, reads back and encodes, in turn.
static struct streamed stream(struct scene *scene, int ticks, bool stirred) {
  enum { UNCOUNTED = 3 }; // a delta draws on the two frames before it
  struct capture *capture = allocate(1, sizeof *capture);
  struct chains *chains = allocate(1, sizeof *chains);
  capture_init(capture, scene);
  chains->demands[0].wanted = true;
  struct streamed mean = {0};
  for (int tick = -UNCOUNTED; tick < ticks; tick++) {
    double started = clock_seconds();
    if (stirred)
      test_touch(scene,
                 JSON({"type": "drag", "id": 1, "velocity": [%f, 0, 0], "ray": {"origin": [0, 1.6, 0], "direction": [%f, -0.4, -1]}}),
                                    2 * cos(tick / 50.0), 0.7 * sin(tick / 50.0));
    scene_step(scene);
    capture_begin(capture, (struct moment){0});
    struct snapshot *snapshot = capture_finish(capture, 60);
    struct bundle *bundle = chains_encode(chains, snapshot);
    if (tick >= 0) {
      mean.seconds += (clock_seconds() - started) / ticks;
      mean.bytes += (double)bundle->deltas[0]->size / ticks;
    }
    shared_release(bundle);
    shared_release(snapshot);
  }
  capture_free(capture);
  chains_free(chains);
  free(capture);
  free(chains);
  return mean;
}

// A tick of a flock, or a substep of a liquid.
static double time_step(struct scene *scene) {
  gpu_enter(&scene->gpu);
  if (strcmp(scene->simulations[0].type->name, "sph") != 0)
    return test_steps(scene, 1);
  double started = clock_seconds();
  liquid_substep(scene->simulations[0].state);
  gpu_wait(&scene->gpu);
  return clock_seconds() - started;
}

static double median_step(struct scene *scene) {
  double seconds[ROUNDS];
  for (int round = 0; round < ROUNDS; round++)
    seconds[round] = time_step(scene);
  return median(seconds, ROUNDS);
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
  report_at_most("A boid in a frame, at 16 bits", stream(scene, 30, false).bytes / BOIDS, "bytes",
                 1);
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
  double ratios[ROUNDS];
  for (int round = 0; round < ROUNDS; round++) {
    time_step(small); // refills the caches that the large one emptied
    ratios[round] = 1 / time_step(small);
    ratios[round] *= time_step(large);
  }
  report_at_most(name, median(ratios, ROUNDS), "×", 13);
  scene_free(small);
  scene_free(large);
}

static void run_scene(const char *name) {
  struct scene *scene = test_embedded_scene(name);
  test_steps(scene, 300);
  struct streamed mean = stream(scene, 300, true);
  char label[96];
  snprintf(label, sizeof label, "Scene %s, stirred: step, read back and encode", name);
  report_at_least(label, 1 / mean.seconds, "ticks/s", 60);
  snprintf(label, sizeof label, "Scene %s, stirred: stream", name);
  report_at_most(label, mean.bytes * 8 * 60 / 1e6, "Mbit/s", 50);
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
  report("A tick of a million boids", test_steps(million, 2) / 2, "s");
  scene_free(million);
}
