// The metaballs scene's whole tick and stream, and marching cubes on a large field.
#include "tests/bench/figures.h"
#include "tests/bench/timing.h"

enum { TICKS = 600, ROUNDS = 9 };

static void draw(struct scene *scene, int tick, void *context) {
  (void)context;
  test_touch(scene, JSON({"type": "drag", "id": 1, "point": [%f, %f, -2], "velocity": [0, 0, 0]}),
                          1.5 * cos(tick / 70.0), 1.4 + 0.8 * sin(tick / 45.0));
}

static void count_triangles(struct scene *scene, int tick, const struct bundle *frame, void *mean) {
  (void)tick, (void)frame;
  *(double *)mean += (double)scene_find_channel(scene, "metaballs.triangles")->count / TICKS;
}

static void stream_metaballs(void) {
  struct scene *scene = test_embedded_scene("metaballs");
  double triangles = 0;
  struct streamed streamed =
      time_streaming(scene, (struct playing){TICKS, 0, draw, count_triangles, &triangles});
  report_at_least("Metaballs: step, quantise, read back and encode, in turn",
                  streamed.ticks_a_second, "ticks/s", 60);
  report_at_most("Metaballs: stream, with a finger drawing", streamed.megabits_a_second, "Mbit/s",
                 50);
  report("Metaballs: mesh", triangles, "triangles");
  report("Metaballs: frames, with vertices and normals", streamed.frame_bytes / triangles,
         "bytes/triangle");
  scene_free(scene);
}

static void march_sphere(void) {
  struct scene *scene = test_scene(
      JSON({"simulations": {"s": {"type": "isosurface", "resolution": 128, "core_radius": 0.9}}}));
  struct timing timing = {&scene->gpu};
  TIME(&timing, ROUNDS) scene_step(scene);
  report("Field and mesh of a sphere at 128³", 1e3 * timing_median(&timing), "ms");
  scene_free(scene);
}

int main(void) {
  stream_metaballs();
  march_sphere();
}
