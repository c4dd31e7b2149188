#include "sim/snowcover/rings.h"
#include "tests/gpu/outdoor_rooms.h"

static void assert_floor_is_lake(const struct scene *scene) {
  const struct room_layout *room = &scene->setup.room;
  const struct object *land = &scene->objects[0];
  for (int i = 0; i < room->corner_count; i++) {
    vec3 above;
    struct mesh_hit hit;
    object_point_to_local(land, (vec3){(float)room->corners[i][0], 1, (float)room->corners[i][1]},
                          above);
    assert_true(bvh_cast(&land->bvh, above, (vec3){0, -1, 0}, 100, &hit));
    assert_near(hit.distance, 1, 0.01);
    assert_true(is_lake(&land->terrain, hit.point));
  }
}

TEST(each_room_stands_on_the_lake_which_answers_at_the_finger) {
  for (size_t k = 0; k < COUNT_OF(flat_rooms); k++) {
    struct scene *scene = test_embedded_scene_in(flat_rooms[k], "mountain");
    assert_floor_is_lake(scene);
    vec3 place, local;
    far_floor(scene, place);
    object_point_to_local(&scene->objects[0], place, local);
    for (int as_ray = 0; as_ray < 2; as_ray++) {
      touch_at(scene, "impulse", place, as_ray);
      test_steps(scene, 1);
      assert_between(only_item_distance(scene, "snow.rings", local), 0, 0.01);
      assert_int_equal(scene_find_channel(scene, "snow.flurries")->count, 0);
      test_steps(scene, 241);
      assert_int_equal(scene_find_channel(scene, "snow.rings")->count, 0);
    }
    test_set(scene, "snow.season", "1");
    touch_at(scene, "impulse", place, true);
    test_steps(scene, 1);
    assert_between(only_item_distance(scene, "snow.flurries", local), 0, 0.01); // on the ice
    assert_wall_puffs(scene, last_simulation(scene));
    scene_free(scene);
  }
}
