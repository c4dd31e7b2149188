// What grass costs to stream, how fast chains walk and trees grow, and the meadow's whole tick.
#include "tests/bench/figures.h"
#include "tests/bench/timing.h"
#include "tests/unit/shape_testing.h"

#include <stdio.h>

enum { TICKS = 420, SETTLING = 60, FINGERS = 4 };

static void tread_circles(struct scene *scene, int tick, void *context) {
  (void)context;
  for (int finger = 1; finger <= FINGERS; finger++)
    test_touch(scene, JSON({"type": "press", "id": %d, "point": [%f, 0, %f]}), finger,
                            finger * cos(tick / 40.0 + finger), finger * sin(tick / 40.0 + finger));
}

// Frees the scene.
static void stream(struct scene *scene, const char *name, double megabit_limit) {
  struct streamed streamed =
      time_streaming(scene, (struct playing){TICKS, SETTLING, tread_circles});
  char label[128];
  snprintf(label, sizeof label, "%s: step, read back and encode", name);
  report_at_least(label, streamed.ticks_a_second, "ticks/s", 60);
  snprintf(label, sizeof label, "%s: stream", name);
  report_at_most(label, streamed.megabits_a_second, "Mbit/s", megabit_limit);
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
  struct timing loading = {0}, growing = {0};
  timing_start(&loading);
  struct scene *scene = test_embedded_scene("meadow");
  timing_stop(&loading);
  report("Loading the meadow", timing_total(&loading), "s");
  stream(scene, "Meadow", 5);

  scene =
      test_scene(JSON({"simulations": {"s": {"type": "scatter", "count": 100000, "moves": 8}}}));
  struct timing moving = {&scene->gpu};
  TIME(&moving, 1) test_steps(scene, 20);
  report("Metropolis moves", 100000 * 8 * 20 / timing_total(&moving) / 1e6, "million/s");
  scene_free(scene);

  timing_start(&growing);
  struct mesh tree = shape_made("tree", SETTINGS("levels=7", "leaves=true"));
  timing_stop(&growing);
  report("Growing and welding a tree", tree.triangle_count / timing_total(&growing) / 1e6,
         "million triangles/s");
  mesh_free(&tree);
}
