#include "tests/gpu/outdoor_rooms.h"
#include "tests/gpu/snow_testing.h"

static struct snow snow_in(const char *room, const char *params) {
  return snow_open(test_scene_in(
      room, JSON({
      "objects": {"room": {"shape": "room", "faces": ["walls", "floor", "ceiling"]}},
      "simulations": {"s": {"type": "snowfall", "resolution": 100, "directions": 8, %s}}}),
                               params));
}

TEST(snow_covers_any_floor_under_a_ceiling_and_none_slides_out) {
  const char *const rooms[] = {"l_shape", "cylinder", "dome"};
  for (size_t k = 0; k < COUNT_OF(rooms); k++) {
    struct snow snow = snow_in(rooms[k], JSON("rate": 1, "banks": 0, "repose": 5, "spill": true));
    const struct room_layout *room = &snow.scene->setup.room;
    snow_run(&snow, 30);
    assert_near(snow.lying / room->floor_area, 0.5, 0.005);
    assert_near(snow.accounts[ACCOUNT_LEFT], 0, 0);
    for (uint32_t i = 0; i < snow.count; i++) {
      assert_near(snow.points[i][1], 0, 1e-6);
      assert_near(snow.depths[i], 0.5, 1e-3);
      assert_true(room_depth(room, snow.points[i][0], snow.points[i][2]) > -1e-3);
    }
    snow_close(&snow);
  }
}

TEST(snow_banks_against_walls_and_round_corners_and_most_to_windward) {
  struct snow snow = snow_in("l_shape", JSON("initial": 0.1, "rate": 0));
  assert_near(snow_depth(&snow, 0, 0, 0), 0.1, 0.002);
  double at_wall = 0.1 * (1 + 1.5 * exp(-0.05 / 0.4));
  assert_near(snow_depth(&snow, -2.45f, 0, 0), at_wall, 0.002);
  assert_near(snow_depth(&snow, 5, 0, 1.45f), at_wall, 0.002);
  assert_near(snow_depth(&snow, -2.45f, 0, -2.45f), at_wall, 0.002);
  assert_near(snow_depth(&snow, 2.45f, 0, 1.45f), at_wall, 0.01); // the corner that juts in

  // The bank hides the foot of the wall, and takes the touches there.
  touch_at(snow.scene, "impulse", (vec3){-2.5f, 0.3f, 0}, false);
  snow_run(&snow, 0);
  assert_between(snow_depth(&snow, -2.45f, 0, 0), 0, 0.05);
  snow_close(&snow);

  snow = snow_in("small", JSON("initial": 0.1, "rate": 0, "wind": [1, 0]));
  assert_true(snow_depth(&snow, 1.48f, 0, 0) > 2 * snow_depth(&snow, -1.48f, 0, 0));
  assert_near(snow_missing(&snow), 0, 1e-5);
  snow_close(&snow);
}

TEST(the_gap_of_an_arc_has_no_bank) {
  struct snow snow = snow_in("cylinder", JSON("initial": 0.1, "rate": 0));
  assert_near(snow_depth(&snow, 0, 0, 3.95f), 0.1, 0.002);
  assert_between(snow_depth(&snow, 0, 0, -3.95f), 0.2, 0.25);
  snow_close(&snow);
}

TEST(a_hare_keeps_leaving_tracks_and_loses_no_snow) {
  struct snow snow =
      snow_in("floor", JSON("initial": 0.1, "rate": 0, "banks": 0, "sweeps": 1, "hares": 1));
  float packed = snow.accounts[ACCOUNT_COMPACTED];
  assert_true(packed > 0);
  snow_run(&snow, 19 * 60); // longer than it ever rests
  assert_true(snow.accounts[ACCOUNT_COMPACTED] > packed);
  assert_near(snow_missing(&snow), 0, 1e-5);
  snow_close(&snow);
}

static void assert_scenery_beyond_walls(const struct scene *scene) {
  for (int k = 1; k < scene->spec.object_count; k++) {
    const struct object *object = &scene->objects[k];
    for (uint32_t i = 0; i < object->mesh.vertex_count; i++) {
      vec3 point;
      object_point_to_world(object, object->mesh.positions[i], point);
      if (room_depth(&scene->setup.room, point[0], point[2]) > 0)
        fail_msg("%s reaches into the room", object->name);
    }
  }
}

// The snow is level with the floor, and a touch takes most from the place where it was.
static void assert_print(struct scene *scene, const vec3 place, bool as_ray) {
  uint32_t count, deepest = 0;
  vec3 *points = test_static(scene, "snow.points", &count);
  const uint32_t *cells = scene_find_channel(scene, "snow.depth")->format.selection;
  float *before = test_channel(scene, "snow.depth", NULL);
  touch_at(scene, "impulse", place, as_ray);
  float *after = test_channel(scene, "snow.depth", NULL);
  for (uint32_t i = 0; i < count; i++)
    if (before[cells[i]] - after[cells[i]] > before[cells[deepest]] - after[cells[deepest]])
      deepest = i;
  assert_between(before[cells[deepest]] - after[cells[deepest]], 0.05, 0.2);
  points[deepest][1] += before[cells[deepest]];
  assert_near(points[deepest][1], 0, 0.08);
  assert_between(glm_vec3_distance(points[deepest], (float *)place), 0, NEAR_ENOUGH);
  free(after);
  free(before);
  free(points);
}

TEST(the_yard_surrounds_each_room_and_answers_at_the_finger) {
  for (size_t k = 0; k < COUNT_OF(flat_rooms); k++) {
    struct scene *scene = test_embedded_scene_in(flat_rooms[k], "snowfall");
    assert_scenery_beyond_walls(scene);
    vec3 place;
    far_floor(scene, place);
    assert_print(scene, place, true);
    glm_vec3_muladds(place, -0.7f / glm_vec3_norm(place), place);
    assert_print(scene, place, false);
    assert_wall_puffs(scene, last_simulation(scene));
    scene_free(scene);
  }
}
