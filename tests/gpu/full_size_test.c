// Without a GPU the embedded scenes run at lighter sizes, so nothing else tries the real ones.
#include "protocol/support/shared.h"
#include "server/show/show.h"
#include "tests/support/scenes.h"

static void run_one_tick(const struct scene_spec *spec) {
  struct error error;
  struct scene_setup setup = {.device = test_device(), .seed = 1, .rate = 60, .epoch = 1};
  struct scene *scene = scene_load(spec, &setup, &error);
  require(scene, "%s: %s", spec->name, error.message);
  test_steps(scene, 1);
  struct capture capture;
  capture_init(&capture, scene);
  shared_release(test_snapshot(&capture, NULL));
  require(gpu_check(&scene->gpu, &error), "%s: %s", spec->name, error.message);
  for (uint32_t i = 0; i < scene->manifest->channel_count; i++)
    require(!capture.quiet_until[i], "%s: %s is not finite", spec->name,
            capture.channels[i]->format.name);
  capture_free(&capture);
  scene_free(scene);
}

TEST(every_embedded_scene_loads_and_gives_a_frame_at_its_gpu_size) {
  struct error error;
  struct show show;
  assert_ok(show_load(&show, NULL, NULL, false, &error));
  assert_true(show.scene_count > 0);
  for (int i = 0; i < show.scene_count; i++)
    run_one_tick(&show.scenes[i].spec);
  show_free(&show);
}
