// What grass costs to stream, how fast chains walk and trees grow, and the meadow's whole tick.
#include "protocol/support/shared.h"
#include "server/stream/chains.h"
#include "tests/bench/figures.h"
#include "tests/support/scenes.h"
#include "tests/unit/shape_testing.h"

#include <stdio.h>

enum { TICKS = 420, SETTLING = 60, FINGERS = 4 };

// With fingers that tread circles all the while. Frees the scene.
static void stream(struct scene *scene, const char *name, double megabit_limit) {
  struct capture *capture = allocate(1, sizeof *capture);
  struct chains *chains = allocate(1, sizeof *chains);
  capture_init(capture, scene);
  chains->demands[0].wanted = true;
  double started = 0, bytes = 0;
  for (int tick = -SETTLING; tick < TICKS; tick++) {
    started = tick ? started : clock_seconds();
    for (int finger = 1; finger <= FINGERS; finger++)
      test_touch(scene, JSON({"type": "press", "id": %d, "point": [%f, 0, %f]}), finger,
                              finger * cos(tick / 40.0 + finger),
                              finger * sin(tick / 40.0 + finger));
    scene_step(scene);
    capture_begin(capture, (struct moment){0});
    struct snapshot *snapshot = capture_finish(capture, 60);
    struct bundle *bundle = chains_encode(chains, snapshot);
    bytes += tick < 0 ? 0 : (double)bundle->deltas[0]->size;
    shared_release(bundle);
    shared_release(snapshot);
  }
  char label[128];
  snprintf(label, sizeof label, "%s: step, read back and encode", name);
  report_at_least(label, TICKS / (clock_seconds() - started), "ticks/s", 60);
  snprintf(label, sizeof label, "%s: stream", name);
  report_at_most(label, bytes * 8 * 60 / TICKS / 1e6, "Mbit/s", megabit_limit);
  capture_free(capture);
  chains_free(chains);
  free(capture);
  free(chains);
  scene_free(scene);
}

static struct scene *grass_on(const char *shape) {
  return test_scene(
      JSON({"objects": {"ground": {"shape": "%s", "size": 10}},
      "simulations": {"g": {"type": "grass", "on": "ground", "count": 100000}}}),
            shape);
}

int main(void) {
  stream(grass_on("plane"), "100,000 blades on a plane", 5);
  stream(grass_on("sphere"), "100,000 blades on a sphere", 5);
  double started = clock_seconds();
  struct scene *scene = test_embedded_scene("meadow");
  report("Loading the meadow", clock_seconds() - started, "s");
  stream(scene, "Meadow", 5);

  scene =
      test_scene(JSON({"simulations": {"s": {"type": "scatter", "count": 100000, "moves": 8}}}));
  report("Metropolis moves", 100000 * 8 * 20 / test_steps(scene, 20) / 1e6, "million/s");
  scene_free(scene);

  started = clock_seconds();
  struct mesh tree = shape_made("tree", SETTINGS("levels=7", "leaves=true"));
  report("Growing and welding a tree", tree.triangle_count / (clock_seconds() - started) / 1e6,
         "million triangles/s");
  mesh_free(&tree);
}
