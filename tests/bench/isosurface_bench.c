// The metaballs scene's whole tick and stream, and marching cubes on a large field.
#include "tests/bench/figures.h"
#include "tests/support/timed_stream.h"

enum { TICKS = 600, ROUNDS = 9 };

static void stream_metaballs(void) {
  struct scene *scene = test_embedded_scene("metaballs");
  const struct channel *triangles = scene_find_channel(scene, "metaballs.triangles");
  struct timed_stream *stream = timed_stream_create(scene);
  double triangle_count = 0;
  for (int tick = 0; tick < TICKS; tick++) {
    test_touch(scene,
               JSON({"type": "drag", "id": 1, "point": [%f, %f, -2.2], "velocity": [0, 0, 0]}),
                     1.5 * cos(tick / 70.0), 1.4 + 0.8 * sin(tick / 45.0));
    timed_stream_tick(stream);
    triangle_count += triangles->count;
  }
  report_at_least("Metaballs: step, quantise, read back and encode, in turn",
                  TICKS / stream->seconds, "ticks/s", 60);
  report_at_most("Metaballs: stream, with a finger drawing", timed_stream_megabits(stream),
                 "Mbit/s", 50);
  report("Metaballs: mesh", triangle_count / TICKS, "triangles");
  report("Metaballs: frames, with vertices and normals", stream->bytes / triangle_count,
         "bytes/triangle");
  timed_stream_free(stream);
  scene_free(scene);
}

static void march_sphere(void) {
  struct scene *scene = test_scene(
      JSON({"simulations": {"s": {"type": "isosurface", "resolution": 128, "core_radius": 0.9}}}));
  double times[ROUNDS];
  for (int round = 0; round < ROUNDS; round++)
    times[round] = test_steps(scene, 1);
  report("Field and mesh of a sphere at 128³", 1e3 * median(times, ROUNDS), "ms");
  scene_free(scene);
}

int main(void) {
  stream_metaballs();
  march_sphere();
}
