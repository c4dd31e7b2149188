#include "protocol/support/random.h"
#include "sim/geometry/topology.h"
#include "sim/isosurface/balls.h"
#include "sim/sph/sph.h"
#include "tests/gpu/volume_file.h"
#include "tests/support/scenes.h"

#include <stdio.h>

static struct error error;

struct measures {
  uint32_t triangles, parts;
  int genus;
  double volume;
  vec3 centre;
};

// Fails unless the mesh is closed, wound one way, and uses every vertex.
static struct measures measure(struct scene *scene) {
  uint32_t vertex_count, triangle_count;
  vec3 *vertices = test_channel(scene, "s.vertices", &vertex_count);
  uint32_t(*triangles)[3] = test_channel(scene, "s.triangles", &triangle_count);
  struct mesh mesh = {vertices, triangles, .vertex_count = vertex_count,
                      .triangle_count = triangle_count};
  struct measures measures = {triangle_count};
  bool *used = allocate(vertex_count, sizeof *used);
  for (uint32_t t = 0; t < triangle_count; t++) {
    for (int k = 0; k < 3; k++) {
      require(triangles[t][k] < vertex_count, "triangle %u has no such vertex", t);
      used[triangles[t][k]] = true;
    }
    vec3 cross;
    mesh_triangle_cross(&mesh, t, cross);
    require(glm_vec3_norm(cross) > 0, "triangle %u is flat or not finite", t);
    float part = glm_vec3_dot(cross, vertices[triangles[t][0]]) / 6;
    measures.volume += part;
    for (int k = 0; k < 3; k++)
      glm_vec3_muladds(vertices[triangles[t][k]], part / 4, measures.centre);
  }
  assert_null(memchr(used, false, vertex_count));
  if (triangle_count) {
    glm_vec3_divs(measures.centre, (float)measures.volume, measures.centre);
    uint32_t *twins = mesh_twins(&mesh);
    for (uint32_t edge = 0; edge < 3 * triangle_count; edge++)
      require(twins[edge] != NO_TWIN, "triangle %u has an open edge", edge / 3);
    free(twins);
    struct topology topology = mesh_topology(&mesh);
    assert_true(topology.closed && topology.manifold);
    measures.parts = topology.parts;
    measures.genus = topology.genus;
  }
  free(used);
  free(vertices);
  free(triangles);
  return measures;
}

static double ball_volume(double radius) {
  return 4 * M_PI / 3 * pow(radius, 3);
}

// Each case has a cube of its own, with a layer of outside samples between them.
TEST(all_256_cases_close_up) {
  static float values[2][48][48];
  for (int inside = 0; inside < 256; inside++)
    for (int corner = 0; corner < 8; corner++)
      values[corner >> 2][inside / 16 * 3 + (corner >> 1 & 1)][inside % 16 * 3 + (corner & 1)] =
          (float)(inside >> corner & 1);
  struct scene *scene =
      test_scene(SURFACE(JSON("source": "%s", "threshold": 0.5, "inside": "above")),
                         volume_file(**values, 2, 48, 48).text);
  // Corners that share an edge make one part, and no others do.
  uint32_t parts = 0;
  for (unsigned inside = 0; inside < 256; inside++)
    for (unsigned left = inside; left; parts++) {
      unsigned part = left & -left;
      for (int round = 0; round < 8; round++)
        part |= left & ((part & 0x55) << 1 | (part & 0xaa) >> 1 | (part & 0x33) << 2 |
                        (part & 0xcc) >> 2 | part << 4 | part >> 4);
      left &= ~part;
    }
  assert_int_equal(measure(scene).parts, parts);
  scene_free(scene);
}

TEST(a_sphere_at_64_cells_has_its_volume_and_its_normals) {
  struct scene *scene =
      test_scene(SURFACE(JSON("resolution": 64, "core_radius": 0.75, "position": [1, 2, 3])));
  struct measures sphere = measure(scene);
  assert_near(sphere.volume / ball_volume(0.75), 1, 0.003);
  assert_true(sphere.parts == 1 && sphere.genus == 0);
  uint32_t count;
  vec3 *vertices = test_channel(scene, "s.vertices", &count);
  vec3 *normals = test_channel(scene, "s.normals", NULL);
  for (uint32_t i = 0; i < count; i++)
    for (int k = 0; k < 3; k++)
      assert_near(normals[i][k], (vertices[i][k] - (k + 1)) / 0.75, 0.002);
  free(vertices);
  free(normals);
  test_set(scene, "s.threshold", "0.2"); // the buffers grow
  assert_near(measure(scene).volume / ball_volume(0.95), 1, 0.003);
  test_set(scene, "s.threshold", "0");
  test_set(scene, "s.core", "torus");
  assert_int_equal(measure(scene).genus, 1);
  test_set(scene, "s.core", "none");
  assert_int_equal(measure(scene).triangles, 0);
  test_set(scene, "s.core", "box");
  test_set(scene, "s.core_radius", "5"); // it is closed off at the bounds
  assert_near(measure(scene).volume, 8, 0.02);
  scene_free(scene);
}

// Widths about a word's 32 points, values on the threshold, and values at the end of the floats.
TEST(random_fields_give_closed_meshes) {
  static const int widths[] = {2, 29, 30, 31, 33, 63};
  static float values[7 * 9 * 63];
  uint64_t random = 1;
  for (size_t trial = 0; trial < COUNT_OF(widths); trial++) {
    for (size_t i = 0; i < COUNT_OF(values); i++) {
      double value = random_between(&random, -1, 1);
      values[i] = (float)(trial % 3 == 0 ? value : trial % 3 == 1 ? round(value) : 3e38 * value);
    }
    struct scene *scene =
        test_scene(SURFACE(JSON("source": "%s")), volume_file(values, 7, 9, widths[trial]).text);
    assert_between(measure(scene).volume, 1e-3, 8);
    uint32_t count;
    vec3 *normals = test_channel(scene, "s.normals", &count);
    for (uint32_t i = 0; i < count; i++)
      assert_near(glm_vec3_norm(normals[i]), 1, 1e-4);
    free(normals);
    scene_free(scene);
  }
}

TEST(a_volume_keeps_its_axes_as_a_distance_or_a_density_at_any_resolution) {
  static float values[25][33][41];
  for (int trial = 0; trial < 2; trial++) {
    for (int z = 0; z < 25; z++)
      for (int y = 0; y < 33; y++)
        for (int x = 0; x < 41; x++) {
          float distance = glm_vec3_norm((vec3){(float)x - 26, (float)y - 12, (float)z - 13}) - 10;
          values[z][y][x] = 5 + (trial ? -distance : distance);
        }
    struct scene *scene =
        test_scene(SURFACE(JSON("source": "%s", "threshold": 5, "resolution": %d)),
                           volume_file(**values, 25, 33, 41).text, trial * 57);
    struct measures ball = measure(scene);
    assert_near(ball.volume / ball_volume(0.5), 1, 0.012);
    assert_near(glm_vec3_distance(ball.centre, (vec3){0.3f, -0.2f, 0.05f}), 0, 0.002);
    scene_free(scene);
  }
}

TEST(touches_add_balls_that_blend_follow_and_melt_away) {
  struct scene *scene =
      test_scene(SURFACE(JSON("resolution": 32, "core": "none", "blend": 0.1, "touch_life": 0.2)));
  for (int id = 1; id <= 2; id++)
    test_touch(scene, JSON({"type": "press", "id": %d, "point": [0.1, 0, 0], "radius": 0.5}), id);
  test_steps(scene, 1);
  assert_between(measure(scene).volume, ball_volume(0.3), 8);
  test_steps(scene, 35);
  assert_near(measure(scene).volume / ball_volume(0.5 + 0.1 * log(2)), 1, 0.015);
  test_touch(scene, JSON({"type": "release", "id": 2}));
  test_touch(scene, JSON({"type": "press", "id": 1, "point": [0, 0.3, 0]}));
  test_steps(scene, 14);
  struct measures left = measure(scene);
  assert_near(left.volume / ball_volume(0.5), 1, 0.015);
  assert_near(left.centre[1], 0.3, 0.005);

  scene_reset(scene);
  test_set(scene, "s.core", "sphere");
  test_touch(scene,
             JSON({"type": "impulse", "ray": {"origin": [0, 0, 5], "direction": [0, 1, 0]}}));
  test_steps(scene, 1);
  assert_near(glm_vec3_norm(measure(scene).centre), 0, 1e-3);
  test_touch(scene,
             JSON({"type": "impulse", "ray": {"origin": [0, 0, 5], "direction": [0, 0, -1]}}));
  test_steps(scene, 1);
  assert_between(measure(scene).centre[2], 0.01, 0.2); // on the side that was touched
  scene_free(scene);
}

TEST(vertices_lie_on_the_blend_of_all_the_balls) {
  struct scene *scene = test_scene(SURFACE(JSON("bounds": 4, "resolution": 53, "count": 96, "radius": 0.3, "clearing": 1, "threshold": 0.03)));
  vec4 list[BALL_LIMIT];
  const struct simulation *simulation = scene->simulations;
  struct balls balls = {simulation->params};
  drift_init(&balls.drift, simulation->params, simulation->seed, &scene->setup.room);
  assert_int_equal(balls_list(&balls, list), 96);
  uint32_t count;
  vec3 *vertices = test_channel(scene, "s.vertices", &count);
  double total = 0;
  for (uint32_t i = 0; i < count; i++) {
    double sum = exp((0.5 - glm_vec3_norm(vertices[i])) / 0.06);
    for (int k = 0; k < 96; k++)
      sum += exp((list[k][3] - glm_vec3_distance(vertices[i], list[k])) / 0.06);
    double miss = fabs(-0.06 * log(sum) - 0.03);
    assert_between(miss, 0, 0.008); // a tenth of a cell
    total += miss;
  }
  assert_between(total / count, 0, 0.0005);
  free(vertices);
  scene_free(scene);
}

TEST(a_mesh_over_its_limit_is_refused_or_keeps_its_last_shape) {
  assert_refused(test_scene_try(SURFACE(JSON("max_triangles": 100)), 1, &error), ERROR_TOO_LARGE,
                                "the limit is 100");
  struct scene *scene = test_scene(SURFACE(JSON("resolution": 16, "max_triangles": 1000)));
  struct measures before = measure(scene);
  test_set(scene, "s.threshold", "0.45");
  assert_near(measure(scene).volume, before.volume, 0);
  test_set(scene, "s.threshold", "-0.1");
  assert_between(measure(scene).volume, 0.4 * before.volume, 0.6 * before.volume);
  scene_free(scene);
}

TEST(the_ends_of_the_ranges_give_closed_meshes) {
  static const char *const settings[] = {JSON("resolution": 1, "bounds": 0.001, "blend": 100, "threshold": 1e30),
      JSON("resolution": 20, "bounds": 1000, "blend": 1e-4, "radius": 100, "clearing": 500),
           JSON("resolution": 20, "bounds": [1000, 0.001, 1], "radius": 0, "threshold": -1e30)};
  for (size_t i = 0; i < COUNT_OF(settings); i++) {
    struct scene *scene = test_scene(SURFACE(JSON(%s, "count": 64, "speed": 20)), settings[i]);
    for (int id = 0; id < 100; id++)
      test_touch(scene, JSON({"type": "drag", "id": %d, "velocity": [0, 0, 0], "radius": %g,
                              "ray": {"origin": [0, 0, 0], "direction": [0, 1, 0]}}),
                                           id, i ? 1e-6 : 1e4);
    test_steps(scene, 2);
    assert_int_equal(measure(scene).triangles > 0, i < 2);
    scene_free(scene);
  }
}

TEST(bad_sources_are_refused) {
  char json[2048];
  snprintf(json, sizeof json,
           SURFACE(JSON("source": "%s")), volume_file((float[6]){0}, 1, 2, 3).text);
  assert_refused(test_scene_try(json, 1, &error), ERROR_BAD_FILE, "1 × 2 × 3");
  assert_refused(test_scene_try(SURFACE(JSON("particles": "water")), 1, &error), ERROR_UNKNOWN_NAME,
                                "\"water\"");
  assert_refused(test_scene_try(SURFACE(JSON("particles": "s")), 1, &error), ERROR_BAD_VALUE,
                                "not an sph");
}

TEST(a_liquid_gives_a_surface_that_holds_its_volume_and_follows_it) {
  struct scene *scene = test_scene(
      JSON({"simulations": {"s": {"type": "isosurface", "particles": "water"},
                            "water": {"type": "sph", "dimensions": 3, "count": 2000}}}));
  vec3 low, high;
  float spacing;
  assert_true(sph_extent(&scene->simulations[1], low, high, &spacing));
  for (int look = 0; look < 2; look++, test_steps(scene, 10)) {
    vec3 *particles = test_channel(scene, "water.position", NULL), centre = {0};
    for (int i = 0; i < 2000; i++)
      glm_vec3_muladds(particles[i], 1 / 2000.0f, centre);
    free(particles);
    struct measures surface = measure(scene);
    assert_near(surface.volume / (2000 * pow(spacing, 3)), 1, 0.15);
    assert_near(glm_vec3_distance(surface.centre, centre), 0, spacing / 2);
  }
  scene_free(scene);
}

TEST(the_metaballs_scene_surrounds_the_room_and_repeats_after_a_reset) {
  struct scene *scene = test_embedded_scene("metaballs");
  uint32_t counts[2], octants[8] = {0};
  vec3 *runs[2];
  for (int i = 0; i < 2; i++) {
    scene_reset(scene);
    test_steps(scene, 3);
    runs[i] = test_channel(scene, "metaballs.vertices", &counts[i]);
  }
  assert_int_equal(counts[0], counts[1]);
  assert_memory_equal(runs[0], runs[1], counts[0] * sizeof(vec3));
  for (uint32_t i = 0; i < counts[0]; i++) {
    assert_between(
        fmin(room_depth(&scene->setup.room, runs[0][i][0], runs[0][i][2]), runs[0][i][1]), -1, 0.3);
    octants[(int)(4 / M_PI * atan2f(runs[0][i][0], runs[0][i][2]) + 8) % 8]++;
  }
  for (int i = 0; i < 8; i++)
    assert_between(octants[i], 100, INFINITY);
  free(runs[0]);
  free(runs[1]);
  scene_free(scene);
}
