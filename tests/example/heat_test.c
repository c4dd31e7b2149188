#include "tests/support/scenes.h"

// On an icosahedron every point has five neighbours, so the sum is kept and all end at its mean.
TEST(heat_spreads_evenly_and_none_is_lost) {
  struct scene *scene =
      test_scene(JSON({"objects": {"ball": {"shape": "sphere", "segments": 5}},
      "simulations": {"h": {"type": "heat", "on": "ball"}}}));
  test_touch(scene, JSON({"type": "impulse", "point": [1, 2, 3], "strength": 0.8}));
  test_steps(scene, 120);
  uint32_t count;
  float *warmth = test_channel(scene, "h.warmth", &count);
  assert_int_equal(count, 12);
  for (uint32_t i = 0; i < count; i++)
    assert_near(warmth[i], 3 * 0.8 / 12, 1e-5);
  free(warmth);
  scene_free(scene);
}
