#include "tests/gpu/picture_testing.h"

#include <stdio.h>

static struct path shader_file(const char *text) {
  return scratch_file("own.comp", text, strlen(text));
}

static struct scene *try_shader(const char *text, const char *objects, const char *members,
                                struct error *error) {
  char json[2048];
  snprintf(json, sizeof json,
           JSON({"objects": {%s}, "simulations": {"c": {"type": "compute", "file": "%s", %s}}}),
                 objects, shader_file(text).text, members);
  return test_scene_try(json, 1, error);
}

static struct scene *with_shader(const char *text, const char *objects, const char *members) {
  struct error error;
  struct scene *scene = try_shader(text, objects, members, &error);
  assert_ok(scene);
  return scene;
}

// On an icosahedron every point has five neighbours, so the sum is kept and all end at its mean.
TEST(the_guides_heat_spreads_evenly_and_none_is_lost) {
  struct scene *scene =
      test_scene(JSON({"objects": {"ball": {"shape": "sphere", "segments": 5}},
      "simulations": {"h": {"type": "compute", "file": "%s", "on": "ball", "cooling": 0}}}),
                       source_path("docs/examples/heat.comp").text);
  uint32_t count;
  vec3 *points = test_static(scene, "h.points", &count);
  assert_int_equal(count, 12);
  static const char press[] =
      JSON({"type": "press", "id": 1, "point": [%f, %f, %f], "strength": 0.8});
  test_touch(scene, press, points[3][0], points[3][1], points[3][2]);
  test_steps(scene, 1);
  test_touch(scene, JSON({"type": "release", "id": 1}));
  test_steps(scene, 120);
  float *heights = test_channel(scene, "h.height", NULL);
  for (uint32_t i = 0; i < count; i++)
    assert_near(heights[i], 0.08 * 0.8 / 12, 1e-6);
  free(heights);
  free(points);
  scene_free(scene);
}

// On a sphere of radius r, a coordinate decays under the heat equation as exp(-2 D t / r²).
TEST(the_laplacian_gives_the_heat_equations_own_decay_on_each_object) {
  struct scene *scene =
      with_shader("/*{\"OVER\": \"points\", \"INPUTS\": [{\"NAME\": \"D\", \"TYPE\": \"float\", "
                  "\"DEFAULT\": 0.5}]}*/\n"
                  "void main() {\n"
                  "  fc_state.x = FRAMEINDEX == 0 ? fc_normal.y : fc_state.x + D * TIMEDELTA * "
                  "fc_laplacian().x;\n"
                  "  fc_state.yzw = fc_position;\n}",
                  JSON("a": {"shape": "sphere", "segments": 40, "size": 2},
           "b": {"shape": "sphere", "segments": 40, "size": 4, "position": [10, 0, 0], "rotation": [0, 0, 90]}),
                                   JSON("on": ["a", "b"], "substeps": 4));
  test_steps(scene, 30);
  uint32_t count;
  float(*states)[4] = test_channel(scene, "c.state", &count);
  for (uint32_t i = 0; i < count; i++) {
    double radius = i < count / 2 ? 1 : 2;
    assert_near(states[i][1], i < count / 2 ? 0 : 10, radius + 1e-4);
    assert_near(states[i][0], states[i][2] / radius * exp(-0.5 / (radius * radius)), 0.01);
  }
  free(states);
  scene_free(scene);
}

// Its own `hash` must not clash with the host's, and a second loop finds the same neighbours.
static const char counting[] =
    "\xef\xbb\xbf/*{\"OVER\": \"particles\"}*/\r\n#version 430\r\n"
    "float hash(int i) { return float(i % 7); }\r\n"
    "void main() {\r\n"
    "  fc_state = vec4(0);\r\n"
    "  fc_Neighbour other;\r\n"
    "  while (fc_nextNeighbour(other)) fc_state.xy += vec2(other.weight, hash(other.index));\r\n"
    "  while (fc_nextNeighbour(other)) fc_state.z += other.distance;\r\n}";

TEST(particles_find_the_neighbours_that_a_search_of_all_pairs_finds) {
  struct scene *scene =
      with_shader(counting, "", JSON("count": 700, "bounds": [2, 1, 1], "neighbour_radius": 0.3));
  uint32_t count;
  vec3 *positions = test_channel(scene, "c.position", &count);
  float(*states)[4] = test_channel(scene, "c.state", NULL);
  double all = 0;
  for (uint32_t i = 0; i < count; i++) {
    double expected[3] = {0};
    for (uint32_t k = 0; k < count; k++) {
      float distance = glm_vec3_distance(positions[i], positions[k]);
      for (int part = 0; k != i && distance < 0.3f && part < 3; part++)
        expected[part] += (double[]){1, k % 7, distance}[part];
    }
    for (int part = 0; part < 3; part++)
      assert_near(states[i][part], expected[part], 1e-3);
    all += expected[0];
  }
  assert_between(all / count, 20, 40);
  free(states);
  // Of a crowd they see a sample, whose weights make up for the rest.
  test_set(scene, "c.neighbour_limit", "20");
  test_steps(scene, 1);
  states = test_channel(scene, "c.state", NULL);
  double weights = 0;
  for (uint32_t i = 0; i < count; i++)
    weights += states[i][0];
  assert_near(weights / all, 1, 0.06);
  free(states);
  free(positions);
  scene_free(scene);
}

TEST(each_pass_sees_what_the_last_left_and_images_lie_on_the_points) {
  char members[PATH_CAPACITY + 64];
  snprintf(members, sizeof members,
           JSON("on": "q", "spacing": 0.3, "logo": "%s"), quartered_png("logo.png", 16, 16).text);
  struct scene *scene = with_shader("/*{\"OVER\": \"points\", \"PASSES\": [{}, {}], \"INPUTS\": "
                                    "[{\"NAME\": \"logo\", \"TYPE\": \"image\"}]}*/\n"
                                    "void main() {\n"
                                    "  fc_state.x = PASSINDEX == 0 ? float(fc_index + FRAMEINDEX) "
                                    ": fc_stateOf(fc_count - 1 - fc_index).x;\n"
                                    "  fc_color = IMG_THIS_PIXEL(logo);\n}",
                                    JSON("q": {"shape": "quad", "size": [2, 1]}), members);
  test_steps(scene, 3);
  uint32_t count;
  vec3 *points = test_static(scene, "c.points", &count);
  float(*states)[4] = test_channel(scene, "c.state", NULL),
  (*colors)[4] = test_channel(scene, "c.color", NULL);
  assert_between(count, 40, 200);
  for (uint32_t i = 0; i < count; i++) {
    assert_near(states[i][0], count - 1 - i + 3, 0);
    if (fabsf(points[i][0]) > 0.1f && fabsf(points[i][1]) > 0.1f)
      assert_near(colors[i][0], points[i][0] < 0 && points[i][1] > 0, 0.01);
  }
  free(colors);
  free(states);
  free(points);
  scene_free(scene);
}

TEST(the_guides_fireflies_fall_into_step_and_repeat_after_a_reset) {
  enum { COUNT = 100 };
  struct scene *scene =
      test_scene(JSON({"simulations": {"f": {"type": "compute", "file": "%s", "count": %d,
      "bounds": 1, "neighbour_radius": 2, "sympathy": 10}}}),
                      source_path("docs/examples/fireflies.comp").text, COUNT);
  float(*runs[2])[4];
  for (int run = 0; run < 2; run++, scene_reset(scene)) {
    test_steps(scene, 90);
    runs[run] = test_channel(scene, "f.state", NULL);
  }
  assert_memory_equal(runs[0], runs[1], COUNT * sizeof **runs);
  double sum[2] = {0};
  for (int i = 0; i < COUNT; i++) {
    sum[0] += cos(2 * M_PI * runs[0][i][0]) / COUNT;
    sum[1] += sin(2 * M_PI * runs[0][i][0]) / COUNT;
  }
  assert_between(hypot(sum[0], sum[1]), 0.9, 1);
  free(runs[0]);
  free(runs[1]);
  scene_free(scene);
}

TEST(mistakes_are_refused_with_the_users_own_line) {
  static const struct {
    const char *text, *members, *words;
    enum error_code code;
  } cases[] = {
      {"/*{\"OVER\": \"points\"}*/\nvoid main() {\n  fc_velocity.x = 1.0;\n}",
       JSON("on": "q"), "own.comp:3: ", ERROR_BAD_FILE},
       {"void main() {}", JSON("on": "q"), "own.comp:1: a compute shader's header", ERROR_BAD_FILE},
        {"/*{\n\"OVER\": \"faces\"}*/", JSON("on": "q"), "own.comp:2: ", ERROR_BAD_FILE},
         {"/*{\"OVER\": \"points\",\n\"PASSES\": [{\"TARGET\": \"a\"}]}*/",
          JSON("on": "q"), "own.comp:2: a compute shader's passes", ERROR_BAD_FILE},
          {"/*{\"OVER\": \"points\"}*/", JSON("on": "q"), "no function main", ERROR_BAD_FILE},
           {"/*{\"OVER\": \"points\"}*/ void main() {}",
            JSON("count": 1), "must be \"on\" an object", ERROR_MISSING_FIELD},
            {"/*{\"OVER\": \"points\"}*/ void main() {}",
             JSON("on": "q", "spacing": 1e-5), "raise it", ERROR_TOO_LARGE},
             {"/*{\"OVER\": \"particles\"}*/ void main() {}",
              JSON("draw": "copies"), "body: unknown object", ERROR_UNKNOWN_NAME},
            };
  struct error error;
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_refused(try_shader(cases[i].text,
                              JSON("q": {"shape": "quad"}), cases[i].members, &error),
                              cases[i].code, cases[i].words);
}
