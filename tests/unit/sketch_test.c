#include "protocol/support/random.h"
#include "protocol/support/shared.h"
#include "sim/geometry/outline.h"
#include "sim/sketches/sketch_body.h"
#include "tests/support/testing.h"
#include "tests/unit/bodies.h"

struct solid {
  struct mesh mesh;
  struct pixels colors;
  double middle[2], length; // of the outline
  bool faces_left;
};

static struct sketch *try_sketch(const char *text, struct error *error) {
  cJSON *json = cJSON_Parse(text);
  struct sketch *sketch = sketch_from_json(json, error);
  cJSON_Delete(json);
  return sketch;
}

static struct solid solid_from(const char *text) {
  struct error error;
  struct sketch *sketch = try_sketch(text, &error);
  assert_ok(sketch);
  double low[2], high[2];
  struct solid solid = {.length = sketch_bounds(sketch, low, high), sketch->faces_left};
  for (int axis = 0; axis < 2; axis++)
    solid.middle[axis] = (low[axis] + high[axis]) / 2;
  sketch_inflate(sketch, &solid.mesh, &solid.colors);
  shared_release(sketch);
  assert_is_solid(&solid.mesh);
  return solid;
}

static struct bytes text_of(struct outline outline) {
  struct bytes text = {0};
  for (int i = 0; i < outline.count; i++)
    bytes_print(&text, "%s[%.9g, %.9g]", i ? ", " : "{\"outline\": [", outline.corners[i][0],
                outline.corners[i][1]);
  bytes_print(&text, "]}");
  return text;
}

static struct solid solid_round(double (*points)[2], int count) {
  struct bytes text = text_of((struct outline){(const double(*)[2])points, count});
  struct solid solid = solid_from((char *)text.data);
  bytes_free(&text);
  return solid;
}

static void solid_free(struct solid *solid) {
  mesh_free(&solid->mesh);
  free(solid->colors.data);
}

// At a point of the sketch: 0xrrggbb, or -1 off the body.
static int color_at(const struct solid *solid, double x, double y) {
  float uv[2];
  if (!body_covers(&solid->mesh, (x - solid->middle[0]) / solid->length,
                   (solid->middle[1] - y) / solid->length, uv))
    return -1;
  const struct pixels *colors = &solid->colors;
  const uint8_t *texel =
      colors->data + 4 * ((size_t)(uv[1] * (float)colors->height) * colors->width +
                          (size_t)(uv[0] * (float)colors->width));
  return texel[0] << 16 | texel[1] << 8 | texel[2];
}

TEST(a_circle_becomes_a_sphere_in_any_unit_and_either_way_round) {
  static const double radii[] = {0.001, -0.4, 350};
  for (size_t k = 0; k < COUNT_OF(radii); k++) {
    double points[120][2];
    for (int i = 0; i < 120; i++) {
      points[i][0] = 7 + radii[k] * cos(i * M_PI / 60);
      points[i][1] = -3 + fabs(radii[k]) * sin(i * M_PI / 60);
    }
    struct solid solid = solid_round(points, 120);
    assert_is_ball(&solid.mesh, 0.03);
    solid_free(&solid);
  }
}

// Across an ellipse u is a paraboloid too, whose top is 2a²b² / (a² + b²).
TEST(an_ellipse_swells_as_the_equation_says) {
  double points[120][2];
  for (int i = 0; i < 120; i++) {
    points[i][0] = cos(i * M_PI / 60);
    points[i][1] = 0.4 * sin(i * M_PI / 60);
  }
  struct solid solid = solid_round(points, 120);
  vec3 low, high;
  mesh_bounds(&solid.mesh, low, high);
  double a = high[0], b = high[1];
  assert_near(high[2] / sqrt(2 * a * a * b * b / (a * a + b * b)), 1, 0.02);
  solid_free(&solid);
}

TEST(random_outlines_give_closed_bodies_with_the_same_silhouette) {
  enum { COUNT = 90 };
  uint64_t random = 17;
  for (int round = 0; round < 25; round++) {
    double points[COUNT][2], waves[5][2], squash = random_between(&random, 0.4, 1);
    for (int k = 0; k < 5; k++) {
      waves[k][0] = random_between(&random, 0, 0.22);
      waves[k][1] = random_between(&random, 0, 7);
    }
    for (int i = 0; i < COUNT; i++) {
      double angle = 2 * M_PI * i / COUNT, radius = 1;
      for (int k = 0; k < 5; k++)
        radius *= 1 + waves[k][0] * sin((k + 2) * angle + waves[k][1]);
      points[i][0] = radius * cos(angle + 0.5 * radius);
      points[i][1] = radius * sin(angle + 0.5 * radius) * squash;
    }
    struct solid solid = solid_round(points, COUNT);
    for (int probe = 0; probe < 300; probe++) {
      double at[2];
      for (int axis = 0; axis < 2; axis++)
        at[axis] = solid.middle[axis] + solid.length * random_between(&random, -0.55, 0.55);
      double depth = outline_depth((struct outline){(const double(*)[2])points, COUNT}, at);
      require(fabs(depth) < 0.02 * solid.length ||
                  (color_at(&solid, at[0], at[1]) >= 0) == (depth > 0),
              "round %d differs at %g, %g", round, at[0], at[1]);
    }
    solid_free(&solid);
  }
}

TEST(scribbles_give_closed_bodies_of_a_bounded_size) {
  uint64_t random = 5;
  for (int round = 0; round < 30; round++) {
    double points[400][2];
    int count = 3 + (int)random_below(&random, round % 3 ? 12 : 397);
    for (int i = 0; i < 2 * count; i++)
      points[i / 2][i % 2] = round % 2 ? random_between(&random, 0, 9) : random_below(&random, 10);
    struct solid solid = solid_round(points, count);
    vec3 low, high;
    mesh_bounds(&solid.mesh, low, high);
    assert_near(fmaxf(high[0], high[1]), 0.5, 1e-4);
    assert_in_range(solid.mesh.triangle_count, 50, 4000);
    solid_free(&solid);
  }
}

TEST(a_comb_too_fine_to_trace_is_thickened) {
  double points[160][2];
  for (int i = 0; i < 160; i++) {
    points[i][0] = i < 120 ? (i - i % 3) * 0.83 : 99 - 2.5 * (i - 120);
    points[i][1] = i < 120 && i % 3 == 1 ? 0 : 100;
  }
  struct solid solid = solid_round(points, 160);
  assert_in_range(solid.mesh.triangle_count, 50, 4000);
  solid_free(&solid);
}

TEST(an_open_outline_is_closed_and_a_crossed_one_keeps_both_loops) {
  struct solid open = solid_from("{\"outline\": [[0, 0], [0, 10], [10, 10], [10, 0]]}");
  assert_true(color_at(&open, 5, 1) >= 0);
  solid_free(&open);
  struct solid crossed = solid_from("{\"outline\": [[0, 0], [10, 10], [10, 0], [0, 10]]}");
  assert_true(color_at(&crossed, 1, 5) >= 0 && color_at(&crossed, 9, 5) >= 0);
  assert_true(color_at(&crossed, 5, 1) < 0 && color_at(&crossed, 5, 9) < 0);
  solid_free(&crossed);
}

TEST(strokes_colour_the_body_in_their_order) {
  struct solid solid = solid_from(
      "{\"outline\": [[0, 0], [100, 0], [100, 60], [0, 60]], \"color\": \"#102030\", \"strokes\": ["
      "{\"color\": \"#ff0000\", \"width\": 10, \"points\": [[-900, 10], [50, 10], [90, 50]]},"
      "{\"color\": [0, 1, 0], \"width\": 8, \"points\": [[30, 10]]}]}");
  assert_int_equal(color_at(&solid, 10, 10), 0xff0000);
  assert_int_equal(color_at(&solid, 72, 28), 0xff0000);
  assert_int_equal(color_at(&solid, 30, 10), 0x00ff00);
  assert_int_equal(color_at(&solid, 10, 18), 0x102030);
  assert_int_equal(color_at(&solid, 10, 50), 0x102030);
  solid_free(&solid);
}

TEST(the_head_is_taken_to_be_at_the_thicker_end) {
  for (int mirror = -1; mirror <= 1; mirror += 2) {
    double fish[][2] = {{10, 0},     {7, 3},     {2, 3},  {-6, 0.6}, {-10, 3.5},
                        {-10, -3.5}, {-6, -0.6}, {2, -3}, {7, -3}};
    for (size_t i = 0; i < COUNT_OF(fish); i++)
      fish[i][0] *= mirror;
    struct solid solid = solid_round(fish, COUNT_OF(fish));
    assert_int_equal(solid.faces_left, mirror < 0);
    solid_free(&solid);
  }
}

#define TRIANGLE "{\"outline\": [[0, 0], [1, 0], [0, 1]], "
TEST(what_cannot_be_mended_is_refused_in_plain_words) {
  static const char *const cases[][2] = {
      {"{\"outline\": [[3, 4]]}", "only a dot"},
      {"{\"outline\": [[3, 4], [3, 4], [3, 4]]}", "only a dot"},
      {"{\"outline\": [[0, 0], [5, 5], [9, 9], [1, 1]]}", "only a straight line"},
      {"{\"outline\": []}", "a list of points"},
      {"{\"outline\": {\"a\": [0, 0]}}", "a list of points"},
      {"{\"outline\": [[0, 0], [1, \"x\"]]}", "sketch.outline: point 2"},
      {"{\"outline\": [[0, 0], [1, 0], [0, 1e30]]}", "point 3"},
      {TRIANGLE "\"strokes\": 4}", "sketch.strokes: expected a list"},
      {TRIANGLE "\"strokes\": [{\"color\": \"#ffffff\"}]}", "stroke 1: points"},
      {TRIANGLE "\"strokes\": [{\"color\": \"#ffffff\", \"width\": -1}]}", "stroke 1: width"},
      {TRIANGLE "\"facing\": \"up\"}", "sketch.facing"}};
  struct error error;
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_refused(try_sketch(cases[i][0], &error), ERROR_BAD_VALUE, cases[i][1]);
  static const double many[SKETCH_OUTLINE_LIMIT + 1][2];
  struct bytes text = text_of((struct outline){many, COUNT_OF(many)});
  assert_refused(try_sketch((char *)text.data, &error), ERROR_TOO_LARGE, "limit is 4000");
  bytes_free(&text);
}
