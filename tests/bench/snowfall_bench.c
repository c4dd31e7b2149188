// Snowfall: whole ticks on two layers and in the yard, and exposure beside ray casting.
#include "sim/snowfall/exposure.h"
#include "tests/bench/figures.h"
#include "tests/bench/timing.h"
#include "tests/gpu/snow_testing.h"

#include <stdio.h>

enum { TICKS = 240, DIRECTIONS = 64, CAST_EVERY = 16 };

static void circle(struct scene *scene, int tick, void *context) {
  (void)context;
  test_touch(scene, JSON({"type": "drag", "id": 1, "velocity": [1, 0, 0], "point": [%f, 0, %f]}),
                          cos(tick / 40.0), sin(tick / 40.0));
}

static void stream(struct scene *scene, const char *title) {
  struct streamed streamed = time_streaming(scene, (struct playing){TICKS, 1, circle});
  char name[128];
  snprintf(name, sizeof name, "%s: step, read back and encode, in turn", title);
  report_at_least(name, streamed.ticks_a_second, "ticks/s", 60);
  snprintf(name, sizeof name, "%s: stream", title);
  report(name, streamed.megabits_a_second, "Mbit/s");
}

// Both take 64 directions. Rays go through a BVH on one core, for a sample of the cells.
static void compare_with_rays(int triangles) {
  struct scene *scene = test_scene("{\"objects\": {" GROUND "," TABLE "," JSON(
          "ball": {"shape": "sphere", "size": 1.4, "segments": %d, "position": [0.9, 1.8, 0.9]}) "}," JSON("simulations": {"s": {"type": "snowfall", "spread": 20}}) "}",
                                              (int)lround(5 * sqrt(triangles / 20.0)));
  struct error error;
  struct scenery scenery = {0};
  struct cells cells = {0};
  struct exposure exposure;
  assert_ok(scenery_gather(&scenery, scene->simulations, &error) &&
            cells_build(&cells, &scenery, scene->simulations, &error));
  exposure_init(&exposure, &scene->gpu, &scenery, &cells, DIRECTIONS);
  exposure_find(&exposure, (struct fall){0});
  struct timing mapping = {&scene->gpu}, casting = {0};
  TIME(&mapping, 1) exposure_find(&exposure, (struct fall){.spread = glm_rad(20)});
  double maps = timing_total(&mapping), difference = 0, count = 0;

  uint64_t random = 1;
  timing_start(&casting);
  for (uint32_t i = 0; i < cells.count; i += CAST_EVERY + 1, count++)
    difference +=
        fabsf(exposure.values[i] -
              snow_cast_exposure(scene, cells.points[i], (vec3){0, 1, 0}, 20, DIRECTIONS, &random));
  timing_stop(&casting);
  double rays = timing_total(&casting) * cells.count / count;

  char name[128];
  snprintf(name, sizeof name, "Exposure on %u triangles by shadow maps",
           scenery.mesh.triangle_count);
  report(name, 1e3 * maps, "ms");
  snprintf(name, sizeof name, "Exposure on %u triangles by ray casting, from a sample",
           scenery.mesh.triangle_count);
  report(name, 1e3 * rays, "ms");
  snprintf(name, sizeof name, "Mean difference on %u triangles", scenery.mesh.triangle_count);
  report_at_most(name, difference / count, "", 0.05);
  exposure_free(&exposure);
  cells_free(&cells);
  scenery_free(&scenery);
  scene_free(scene);
}

int main(void) {
  // The tilted deck covers the ground, so both layers are full, and snow slides all over it.
  struct scene *deck = test_scene(JSON({"objects": {
      "ground": {"shape": "plane", "size": 4, "segments": 55},
      "deck": {"shape": "plane", "size": [5.6568, 4], "segments": 65, "position": [0, 2.5, 0], "rotation": [0, 0, 45]}},
      "simulations": {"s": {"type": "snowfall", "resolution": 200, "rate": 0.01, "wind": [0.5, 0]}}}));
  stream(deck, "Two 200² snow layers on 12,030 triangles");
  scene_free(deck);
  compare_with_rays(5000);
  compare_with_rays(50000);
  struct scene *yard = test_embedded_scene("snowfall");
  stream(yard, "Snowfall scene");
  test_set(yard, "snow.wind", "0.3,0.2");
  stream(yard, "Snowfall scene in a new wind");
  scene_free(yard);
}
