#include "tests/support/scenes.h"

// A spin of 7° a second is back where it started every 360 seconds, and so is this orbit.
TEST(motion_is_as_exact_after_a_year_as_on_the_first_day) {
  struct scene *scene = test_scene(
      JSON({"objects": {"a": {"shape": "box", "spin": [0, 7, 0], "orbit": 3, "period": 8}}}));
  scene->age = 365ull * 24 * 3600 * 60;
  for (int tick = 1; tick <= 60; tick++) {
    test_steps(scene, 1);
    vec3 corner;
    object_point_to_world(&scene->objects[0], (vec3){1, 0, 0}, corner);
    double spun = 7 * M_PI / 180 * tick / 60, orbited = 2 * M_PI * tick / 60 / 8;
    assert_near(corner[0], 3 * cos(orbited) + cos(spun), 1e-5);
    assert_near(corner[2], -3 * sin(orbited) - sin(spun), 1e-5);
  }
  vec3 before, after;
  object_point_to_world(&scene->objects[0], (vec3){1, 0, 0}, before);
  test_set(scene, "a.spin", "0,7.3,0");
  test_set(scene, "a.period", "7.7");
  object_point_to_world(&scene->objects[0], (vec3){1, 0, 0}, after);
  assert_near(glm_vec3_distance(before, after), 0, 1e-6); // a new speed is no jump
  scene_free(scene);
}
