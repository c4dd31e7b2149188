#include "tests/gpu/outdoor_rooms.h"

static float field_number(const cJSON *field, const char *key, int axis) {
  return (float)cJSON_GetArrayItem(json_get(field, key), axis)->valuedouble;
}

// The lean and the trampling in the cell of a place, by the layer's documented warp.
static void bend_at(struct scene *scene, const vec3 place, vec4 bend) {
  const cJSON *field = json_get(json_get(scene->manifest->message, "layers")->child, "field");
  const struct channel_format *format = &scene_find_channel(scene, "grass.bend")->format;
  int layers = json_get(field, "layers")->valueint, cell[3];
  int size[3] = {(int)format->columns, layers, (int)format->rows / layers};
  float focus = (float)json_get(field, "focus")->valuedouble;
  for (int axis = 0; axis < 3; axis++) {
    float at = place[axis] - field_number(field, "centre", axis);
    float even = field_number(field, "even", axis), within = glm_clamp(at, -even, even);
    at = focus > 0 ? within / focus + asinhf((at - within) / focus) : at;
    float share = (at - field_number(field, "low", axis)) / field_number(field, "extent", axis);
    cell[axis] = (int)glm_clamp(share * size[axis], 0, size[axis] - 1);
  }
  vec4 *bends = test_channel(scene, "grass.bend", NULL);
  glm_vec4_ucopy(bends[(cell[1] * size[2] + cell[2]) * size[0] + cell[0]], bend);
  free(bends);
}

static float trodden_at(struct scene *scene, const vec3 place) {
  vec4 bend;
  bend_at(scene, place, bend);
  return bend[3];
}

static struct scene *grassy_room(const char *room) {
  return test_scene_in(room, JSON({
      "objects": {"room": {"shape": "room"}},
      "simulations": {"grass": {"type": "grass", "on": "room", "wind": 0, "resolution": 160}}}));
}

TEST(grass_grows_evenly_on_walls_and_floor) {
  struct scene *scene = grassy_room("l_shape");
  uint32_t count, on_floor = 0;
  vec3 *roots = test_static(scene, "grass.points", &count);
  for (uint32_t i = 0; i < count; i++) {
    on_floor += roots[i][1] == 0;
    if (roots[i][1] != 0)
      assert_near(room_depth(&scene->setup.room, roots[i][0], roots[i][2]), 0, 1e-4);
  }
  assert_near((double)on_floor / count, 65.0 / (65 + 38 * 3), 0.01);
  free(roots);
  scene_free(scene);
}

TEST(grass_bends_across_a_corner) {
  struct scene *scene = grassy_room("small");
  touch_at(scene, "press", (vec3){0, 0, -1.45f}, false);
  test_steps(scene, 20);
  assert_between(trodden_at(scene, (vec3){0, 0.15f, -1.5f}), 0.9, 1);
  assert_near(trodden_at(scene, (vec3){0, 0.7f, -1.5f}), 0, 0);

  // A puff in a corner runs up the wall as it runs out over the floor.
  scene_reset(scene);
  touch_at(scene, "impulse", (vec3){0, 0, -1.5f}, false);
  test_steps(scene, 25);
  vec4 wall, floor;
  bend_at(scene, (vec3){0, 0.8f, -1.5f}, wall);
  bend_at(scene, (vec3){0, 0, -0.7f}, floor);
  assert_between(floor[2], 0.3, 1.45);
  assert_near(wall[1], floor[2], 0.1 * floor[2]);
  scene_free(scene);
}

// Blades to the square metre, within half a metre.
static double density_at(struct scene *scene, const vec3 place) {
  uint32_t count, near = 0;
  vec3 *roots = test_static(scene, "grass.points", &count);
  for (uint32_t i = 0; i < count; i++)
    near += glm_vec3_distance(roots[i], (float *)place) < 0.5f;
  free(roots);
  return near / (M_PI / 4);
}

static void assert_beyond_walls(struct scene *scene, const char *channel, double least) {
  uint32_t count;
  vec3 *points = test_channel(scene, channel, &count);
  assert_true(count > 0);
  for (uint32_t i = 0; i < count; i++)
    assert_between(-room_depth(&scene->setup.room, points[i][0], points[i][2]), least, 1e3);
  free(points);
}

TEST(the_meadow_is_as_dense_in_each_room_and_answers_at_the_finger) {
  for (size_t k = 0; k < COUNT_OF(flat_rooms); k++) {
    struct scene *scene = test_embedded_scene_in(flat_rooms[k], "meadow");
    vec3 place;
    far_floor(scene, place);
    assert_near(density_at(scene, place), 360, 70);
    assert_near(density_at(scene, GLM_VEC3_ZERO), 360, 70);
    assert_beyond_walls(scene, "shrubs.points", 3);
    assert_beyond_walls(scene, "trees.points", 8);
    for (int as_ray = 0; as_ray < 2; as_ray++) {
      scene_reset(scene);
      test_steps(scene, 1);
      assert_near(trodden_at(scene, place), 0, 0);
      touch_at(scene, "press", place, as_ray);
      test_steps(scene, 1);
      assert_between(trodden_at(scene, place), 0.9, 1);
      assert_near(trodden_at(scene, (vec3){place[0] + 0.7f, 0, place[2]}), 0, 0);
      assert_near(trodden_at(scene, (vec3){place[0], 0, place[2] - 0.7f}), 0, 0);
      assert_between(only_item_distance(scene, "seeds.puffs", place), 0, 0.01);
    }
    assert_wall_puffs(scene, last_simulation(scene));
    scene_free(scene);
  }
}
