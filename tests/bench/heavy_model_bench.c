// A scan of a million triangles in the embedded scenes, while a finger plays. The waves' peer is
// the same scene with no lighter copy. With an argument, it only writes the scan to that file.
#include "server/live/director/attract.h"
#include "server/show/scene_flags.h"
#include "sim/import/model.h"
#include "tests/bench/figures.h"
#include "tests/bench/timing.h"
#include "tests/gpu/made_up_scan.h"

#include <stdio.h>

enum { TRIANGLES = 1000000 };

static void play(struct scene *scene, int tick, void *attract) {
  (void)tick;
  attract_play(attract, scene, (vec3){0, 1.6f, 0}, 0.2);
}

// Stepping and encoding have a thread each when served, but here they take turns.
static double ticks_a_second(const char *name, const char *model, const char *setting, int ticks) {
  struct error error;
  struct show show;
  struct scene_flags flags = {.scene = name, .model = model, .settings = {&setting, !!setting}};
  assert_ok(show_load(&show, NULL, NULL, true, &error) && scene_flags_apply(&flags, &show, &error));
  struct scene_setup setup = {.device = test_device(), .seed = 1, .rate = 60, .epoch = 1};
  struct scene *scene = scene_load(&show.scenes[show.start].spec, &setup, &error);
  assert_ok(scene);
  struct attract attract = {0};
  struct streamed streamed =
      time_streaming(scene, (struct playing){ticks, ticks / 3, play, .context = &attract});
  scene_free(scene);
  show_free(&show);
  return streamed.ticks_a_second;
}

int main(int count, char **arguments) {
  struct error error;
  struct mesh mesh = {0};
  assert_ok(model_import(BUNNY, &mesh, NULL, &error));
  struct path scan = made_up_scan("scan.ply", &mesh, TRIANGLES, 0.08f);
  mesh_free(&mesh);
  if (count > 1)
    return rename(scan.text, arguments[1]) != 0;

  double light = ticks_a_second("ripples", scan.text, NULL, 180);
  double full = ticks_a_second("ripples", scan.text, "ripples.sample_limit=4000000", 15);
  report_at_least("ripples on a million triangles", light, "ticks a second", 60);
  report("the same with no lighter copy", full, "ticks a second");
  report("the lighter copy's gain", light / full, "times");
  report_at_least("spray on a million triangles", ticks_a_second("spray", scan.text, NULL, 120),
                  "ticks a second", 60);
  report_at_least("snowfall on a million triangles",
                  ticks_a_second("snowfall", scan.text, NULL, 60), "ticks a second", 60);
  return 0;
}
