// Which surfaces take snow, what is refused, and the shapes of the embedded yard.
#include "sim/geometry/topology.h"
#include "tests/gpu/snow_testing.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

static double area_at(const struct snow *snow, float height) {
  double area = 0;
  for (uint32_t i = 0; i < snow->count; i++)
    area += fabsf(snow->points[i][1] - height) < 1e-4f ? snow->areas[i] : 0;
  return area;
}

TEST(solids_that_stand_on_or_in_one_another_hide_what_they_cover) {
  static const char cube[] =
      "v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\nv 0 1 0\nv 1 1 0\nv 1 1 1\nv 0 1 1\n"
      "f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
  char objects[2048];
  snprintf(
      objects, sizeof objects,
      GROUND "," JSON(
      "inside_out": {"model": "%s", "position": [-1.5, 0, -1.5]},
      "stacked": {"shape": "box", "size": 0.6, "position": [-1, 1.3, -1]},
      "sunk": {"shape": "box", "size": 1, "position": [1, 0.2, 1]},
      "half_in": {"shape": "box", "size": [1, 0.2, 1], "position": [0.5, 0.3, 1]},
      "upside_down": {"shape": "plane", "size": 1, "position": [1, 2, -1], "rotation": [180, 0, 0]},
      "unseen": {"shape": "box", "size": 1, "position": [0, 3, 0], "visible": false}),
                                                                 scratch_file("cube.obj", cube,
                                                                              sizeof cube - 1)
                                                                     .text);
  struct snow snow = snow_on(objects, JSON("resolution": 40, "spread": 0));
  static const float expected[][2] = {{0, 14},   {1, 0.64f},   {1.6f, 0.36f},
                                      {0.7f, 1}, {0.4f, 0.5f}, {2, 1}};
  for (size_t i = 0; i < COUNT_OF(expected); i++)
    assert_near(area_at(&snow, expected[i][0]), expected[i][1], 1e-4);
  assert_int_equal(snow.count, 1750);
  snow_close(&snow);
}

TEST(objects_that_it_is_not_on_shelter_and_take_none) {
  struct snow snow =
      snow_on(GROUND "," TABLE, JSON("on": "ground", "resolution": 40, "spread": 0, "rate": 0.01));
  snow_run(&snow, 60);
  assert_int_equal(snow.count, 1600);
  assert_near(snow.lying, (16 - 2.56) * 0.01, 1e-5);
  snow_close(&snow);
}

TEST(snow_stops_at_an_upright_sheet_and_under_a_low_ceiling) {
  struct snow snow = snow_on(GROUND "," JSON(
      "lid": {"shape": "plane", "size": [2, 4], "position": [1, 1, 0]},
      "wall": {"shape": "plane", "size": [1, 4], "position": [0, 0.5, 0], "rotation": [0, 0, 90]},
      "plank": {"shape": "box", "size": [0.6, 1, 0.6], "position": [-1, 0.55, 0]}),
                                                        JSON("resolution": 40, "spread": 0, "rate": 0.5, "repose": 10));
  snow_run(&snow, 40);
  assert_between(snow_depth(&snow, -0.05f, 0, 1.5f), 0.3, 1);
  assert_true(snow_depth(&snow, 0.05f, 0, 1.5f) == 0);
  assert_between(snow_depth(&snow, -0.75f, 0, 0.05f), 0.04, 0.0501);
  snow_close(&snow);
}

TEST(layers_past_the_limit_are_named_in_a_warning) {
  struct path log = scratch_path("log");
  int before = dup(STDERR_FILENO), file = open(log.text, O_WRONLY | O_CREAT, 0600);
  dup2(file, STDERR_FILENO);
  struct snow snow = snow_on(GROUND "," TABLE "," JSON(
      "shelf": {"shape": "plane", "size": 1, "position": [0, 0.5, 0]},
      "fan": {"shape": "box", "position": [0, 3, 0], "spin": [0, 90, 0]}),
              JSON("resolution": 40, "layers": 2, "spread": 0));
  dup2(before, STDERR_FILENO);
  close(before);
  close(file);
  struct bytes text = {0};
  struct error error;
  assert_ok(file_read(log.text, 1 << 20, &text, &error));
  assert_non_null(
      strstr((char *)text.data, "3 layers and \"layers\" is 2, so no snow lies on 1 m² of shelf"));
  assert_non_null(strstr((char *)text.data, "fan moves"));
  assert_near(area_at(&snow, 0), 16, 1e-3);
  assert_near(area_at(&snow, 1), 2.56, 1e-3);
  assert_int_equal(snow.count, 1856);
  bytes_free(&text);
  snow_close(&snow);
}

TEST(scenes_that_cannot_take_snow_are_refused) {
  static const struct {
    const char *objects, *params, *words;
    enum error_code code;
  } cases[] = {
      {"", "", "needs a visible, still object", ERROR_MISSING_FIELD},
      {JSON("a": {"shape": "box", "spin": [0, 9, 0]}), ", \"on\": \"a\"", "a, which moves",
                  ERROR_BAD_VALUE},
       {JSON("a": {"shape": "plane", "rotation": [90, 0, 0], "position": [0, 0, 1]}), "",
                   "no open surface", ERROR_BAD_VALUE},
             {JSON("a": {"shape": "box", "position": [900000, 0, 0]}), "", "from the origin",
                         ERROR_BAD_VALUE},
              {GROUND, ", \"resolution\": 100000", "1024", ERROR_BAD_VALUE},
              {GROUND, ", \"wind\": 3", "2 to 3 numbers", ERROR_BAD_VALUE},
              {GROUND, ", \"rate\": -1", "rate", ERROR_BAD_VALUE},
       };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    char json[512];
    struct error error;
    snprintf(json, sizeof json,
             "{\"objects\": {%s}, \"simulations\": {\"s\": {\"type\": \"snowfall\"%s}}}",
             cases[i].objects, cases[i].params);
    assert_refused(test_scene_try(json, 1, &error), cases[i].code, cases[i].words);
  }
}

TEST(the_yards_shapes_are_closed_face_outwards_and_keep_to_their_size) {
  static const char *const shapes[] = {"cabin", "roof", "table", "fence", "firs"};
  for (size_t k = 0; k < COUNT_OF(shapes); k++) {
    struct scene *scene =
        test_scene(JSON({"objects": {"a": {"shape": "%s", "size": [3, 2, 2.5]}}}), shapes[k]);
    const struct mesh *mesh = &scene->objects[0].mesh;
    double volume = 0;
    for (uint32_t t = 0; t < mesh->triangle_count; t++) {
      vec3 cross;
      mesh_triangle_cross(mesh, t, cross);
      volume += glm_vec3_dot(cross, mesh->positions[mesh->triangles[t][0]]) / 6;
    }
    vec3 low, high;
    mesh_bounds(mesh, low, high);
    require(mesh_topology(mesh).closed, "the %s is open", shapes[k]);
    assert_between(volume, 0.1, 15);
    assert_near(high[1] - low[1], 2, 0.05);
    assert_between(high[0] - low[0], 2, 3.001);
    assert_between(high[2] - low[2], 0.1, 2.501);
    if (!strcmp(shapes[k], "roof"))
      assert_near(volume, 0.1 * 15, 1e-4);
    scene_free(scene);
  }
}
