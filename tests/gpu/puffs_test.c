#include "tests/gpu/outdoor_rooms.h"

static struct scene *puffs_in(const char *room, const char *faces) {
  return test_scene_in(
      room, JSON({"simulations": {"p": {"type": "puffs", "faces": "%s", "life": 1}}}), faces);
}

static uint32_t flying(struct scene *scene) {
  return scene_find_channel(scene, "p.puffs")->count;
}

TEST(a_ray_to_a_dome_puffs_on_it) {
  struct scene *scene = puffs_in("dome", "walls");
  vec3 place = {0, 3.2f, -2.4f};
  touch_at(scene, "press", place, true);
  assert_between(only_item_distance(scene, "p.puffs", place), 0, 0.05);
  scene_free(scene);
}

TEST(only_the_chosen_faces_answer) {
  struct scene *scene = puffs_in("small", "walls");
  touch_at(scene, "impulse", (vec3){0, 0, -1}, true);
  touch_at(scene, "impulse", (vec3){0, 0, -1}, false);
  touch_at(scene, "impulse", (vec3){0, 1, -9}, false);
  test_touch(scene, JSON({"type": "release"}));
  assert_int_equal(flying(scene), 0);
  test_touch(scene,
             JSON({"type": "impulse", "ray": {"origin": [0, 9, 0], "direction": [1, 0, 0]}}));
  assert_near(only_item_distance(scene, "p.puffs", (vec3){3, 9, 0}), 0, 1e-6);
  scene_free(scene);
}

TEST(puffs_are_spaced_limited_and_end) {
  struct scene *scene = puffs_in("hall", "floor");
  for (int tick = 0; tick < 40; tick++) {
    touch_at(scene, "press", GLM_VEC3_ZERO, false);
    test_steps(scene, 1);
  }
  assert_int_equal(flying(scene), 3);
  for (int x = -6; x <= 6; x++)
    for (int z = -7; z <= 7; z++)
      touch_at(scene, "impulse", (vec3){x, 0, 0.5f * z}, false);
  assert_int_equal(flying(scene), 96);
  test_steps(scene, 61);
  assert_int_equal(flying(scene), 0);
  scene_free(scene);
}
