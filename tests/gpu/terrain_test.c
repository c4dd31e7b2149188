// Terrains as objects of a scene.
#include "server/show/scene_flags.h"
#include "sim/geometry/terrain_fractal.h"
#include "sim/geometry/topology.h"
#include "tests/support/scenes.h"
#include "tests/unit/terrain_files.h"

static float ground_at(const struct object *object, float x, float z) {
  struct mesh_hit hit;
  require(bvh_cast(&object->bvh, (vec3){x, 5000, z}, (vec3){0, -1, 0}, 1e4f, &hit),
          "there is no ground at (%g, %g)", x, z);
  return hit.point[1];
}

static void expect_box(const struct object *object, vec3 expected_low, vec3 expected_high) {
  vec3 low, high;
  mesh_bounds(&object->mesh, low, high);
  assert_near(glm_vec3_distance(low, expected_low), 0, 1e-3);
  assert_near(glm_vec3_distance(high, expected_high), 0, 1e-3);
}

TEST(a_terrain_keeps_its_metres_with_north_towards_minus_z_unless_it_is_sized) {
  struct path path = known_ascii("known.asc");
  struct scene *scene =
      test_scene("{\"objects\": {\"own\": {\"terrain\": \"%s\"}, \"sized\": {\"terrain\": \"%s\", "
                 "\"size\": [4, 1, 2], \"anchor\": \"base\"}}}",
                 path.text, path.text);
  const struct object *own = &scene->objects[0];
  assert_near(ground_at(own, -540 + 30 * 5, -300 + 30 * 2), known_height(5, 2), 0.01);
  assert_near(ground_at(own, -540 + 30 * 30, -300 + 30 * 19), known_height(30, 19), 0.01);
  for (uint32_t t = 0; t < own->mesh.triangle_count; t++) {
    vec3 cross;
    mesh_triangle_cross(&own->mesh, t, cross);
    assert_near(cross[1], 900, 0.1);
  }
  assert_int_equal(mesh_topology(&own->mesh).holes, 1);
  expect_box(&scene->objects[1], (vec3){-2, 0, -1}, (vec3){2, 1, 1});
  scene_free(scene);
}

TEST(a_large_field_stays_whole_while_its_mesh_is_drawable) {
  struct terrain terrain = {height_field_create(3601, 3601), {1, 1, 1}};
  struct mesh mesh = {0};
  terrain_to_mesh(&terrain, &mesh);
  assert_int_equal(mesh.triangle_count, 2 * TERRAIN_MESH_CELLS);
  assert_near(mesh_area(&mesh), 3600.0 * 3600, 10);
  mesh_free(&mesh);
  height_field_free(&terrain.field);
}

TEST(the_shape_fills_its_size_and_its_valley_is_level) {
  struct scene *scene = test_scene(JSON({"objects": {"land": {"shape": "terrain", "size": [8, 2, 6],
      "resolution": 65, "valley": 0.3, "anchor": "base", "span": 8000}}}));
  const struct object *land = &scene->objects[0];
  expect_box(land, (vec3){-4, 0, -3}, (vec3){4, 2, 3});
  assert_near(ground_at(land, 0.1f, -0.2f), 0, 1e-3);
  assert_true(land->terrain.field.columns == 65 && land->terrain.field.rows == 49);
  assert_near(land->terrain.field.cell[0], 125, 1e-6);
  scene_free(scene);
}

static int count_pits(const struct height_field *field) {
  int pits = 0, side = (int)field->columns;
  for (int y = 1; y < side - 1; y++) {
    for (int x = 1; x < side - 1; x++) {
      const float *at = field->heights + y * side + x;
      int higher = 0;
      for (int k = 0; k < 9; k++)
        higher += at[(k / 3 - 1) * side + k % 3 - 1] > *at;
      pits += higher == 8 && *at > 0;
    }
  }
  return pits;
}

static double mean_difference(const struct height_field *a, const struct height_field *b) {
  struct height_field like_a = height_field_resample(b, a->columns, a->rows);
  double sum = 0;
  for (size_t i = 0; i < height_field_count(a); i++)
    sum += fabsf(a->heights[i] - like_a.heights[i]);
  height_field_free(&like_a);
  return sum / (double)height_field_count(a);
}

TEST(eroded_land_drains_and_follows_its_seed_rather_than_its_resolution) {
  struct height_field fields[] = {
      terrain_generate(&(struct fractal_land){4, 0.6, 1, 0, 5}, 129, 129),
      terrain_generate(&(struct fractal_land){4, 0.6, 1, 0, 5}, 129, 129),
      terrain_generate(&(struct fractal_land){4, 0.6, 1, 0, 5}, 257, 257),
      terrain_generate(&(struct fractal_land){4, 0.6, 1, 0, 6}, 129, 129),
      terrain_generate(&(struct fractal_land){4, 0.6, 0, 0, 5}, 129, 129),
  };
  assert_near(mean_difference(&fields[0], &fields[1]), 0, 0);
  assert_between(mean_difference(&fields[0], &fields[2]), 0, 0.06);
  assert_between(mean_difference(&fields[0], &fields[3]), 0.1, 1);
  assert_between(count_pits(&fields[0]), 0, count_pits(&fields[4]) / 4.0);
  for (size_t i = 0; i < COUNT_OF(fields); i++)
    height_field_free(&fields[i]);
}

TEST(the_terrain_flag_finds_the_scene_and_puts_the_file_where_its_terrain_was) {
  const char *text =
      JSON({"version": 1, "scenes": {"a": {"objects": {"b": {"shape": "box"}}},
      "hills": {"objects": {"land": {"shape": "terrain", "size": [10, 1, 10], "resolution": 33,
                                     "valley": 0.5, "anchor": "base"}}}}});
  struct path show_path = scratch_file("show.json", text, strlen(text));
  struct path file = known_ascii("known.asc");
  struct error error;
  struct show show;
  assert_ok(show_load(&show, show_path.text, NULL, false, &error));
  assert_ok(scene_flags_apply(&(struct scene_flags){.terrain = file.text}, &show, &error));
  assert_int_equal(show.start, 1);
  struct scene *scene =
      scene_load(&show.scenes[1].spec, &(struct scene_setup){test_device(), 1, 60, 1}, &error);
  assert_ok(scene);
  vec3 low, high;
  mesh_bounds(&scene->objects[0].mesh, low, high);
  assert_int_equal(scene->objects[0].terrain.field.columns, KNOWN_COLUMNS);
  assert_near(high[0] - low[0], 10, 1e-4);
  assert_near(high[2] - low[2], 10 * 20 / 36.0, 1e-4);
  assert_near(high[1] - low[1], 1, 1e-4);
  assert_between(ground_at(&scene->objects[0], 0.01f, 0.02f), -0.15, 0.001);
  scene_free(scene);
  assert_refused(scene_flags_apply(&(struct scene_flags){"a", .terrain = file.text}, &show, &error),
                 ERROR_BAD_VALUE, "scene a has no terrain to replace");
  show_free(&show);
}
