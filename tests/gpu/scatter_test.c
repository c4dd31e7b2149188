#include "tests/support/scenes.h"

#include <stdio.h>

#define SCATTER(...) JSON({"simulations": {"s": {"type": "scatter", __VA_ARGS__}}})

struct grid {
  const float *values;
  int size[3];
};

static struct path volume_file(struct grid grid) {
  struct bytes file = {0};
  char header[119];
  int length = snprintf(header, sizeof header,
                        "{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d, %d), }",
                        grid.size[2], grid.size[1], grid.size[0]);
  bytes_append(&file, "\x93NUMPY\1\0\x76\0", 10);
  bytes_print(&file, "%s%*s\n", header, 117 - length, "");
  bytes_append(&file, grid.values, sizeof(float) * grid.size[0] * grid.size[1] * grid.size[2]);
  struct path path = scratch_file("volume.npy", file.data, file.size);
  bytes_free(&file);
  return path;
}

// One axis at a time, from Z down, at a place given from 0 to 1.
static double interpolate(struct grid grid, const double *place, int axis, size_t index) {
  if (axis < 0)
    return grid.values[index];
  int size = grid.size[axis];
  double at = fmin(fmax(place[axis] * size - 0.5, 0), size - 1), share = at - floor(at);
  return (1 - share) * interpolate(grid, place, axis - 1, index * size + (size_t)floor(at)) +
         share * interpolate(grid, place, axis - 1, index * size + (size_t)ceil(at));
}

// Pearson's chi-squared for each degree of freedom, over 4³ bins of a box about the origin.
static double misfit(struct scene *scene, struct grid grid, const vec3 box, double threshold) {
  enum { BINS = 4, FINE = 48 };
  double expected[BINS * BINS * BINS] = {0}, seen[BINS * BINS * BINS] = {0}, total = 0, sum = 0;
  for (int i = 0; i < FINE * FINE * FINE; i++) {
    int cell[3] = {i % FINE, i / FINE % FINE, i / FINE / FINE}, bin = 0;
    double place[3];
    for (int axis = 0; axis < 3; axis++) {
      place[axis] = (cell[axis] + 0.5) / FINE;
      bin = bin * BINS + cell[axis] * BINS / FINE;
    }
    double value = interpolate(grid, place, 2, 0);
    expected[bin] += value > threshold ? value : 0;
    total += value > threshold ? value : 0;
  }
  uint32_t count, used = 0;
  vec3 *points = test_channel(scene, "s.points", &count);
  for (uint32_t i = 0; i < count; i++) {
    double place[3];
    int bin = 0;
    for (int axis = 0; axis < 3; axis++) {
      place[axis] = points[i][axis] / box[axis] + 0.5;
      assert_between(place[axis], 0, 1);
      bin = bin * BINS + SMALLER((int)(place[axis] * BINS), BINS - 1);
    }
    assert_between(interpolate(grid, place, 2, 0), threshold - 1e-5, INFINITY);
    seen[bin]++;
  }
  for (size_t bin = 0; bin < COUNT_OF(seen); bin++) {
    double mean = expected[bin] * count / total;
    used += mean > 10;
    sum += mean > 10 ? (seen[bin] - mean) * (seen[bin] - mean) / mean : 0;
  }
  free(points);
  return sum / (used - 1);
}

// After 80 moves of a third of the box, nothing is left of where the chains started.
TEST(the_histogram_fits_the_noise) {
  struct scene *scene = test_scene(SCATTER("count" : 20000, "step" : 0.3));
  float *density = test_static(scene, "s.density", NULL);
  struct grid grid = {density, {32, 32, 32}};
  assert_between(misfit(scene, grid, GLM_VEC3_ONE, 0), 0.5, 1.7);
  vec3 *before = test_channel(scene, "s.points", NULL);
  test_steps(scene, 40);
  vec3 *after = test_channel(scene, "s.points", NULL);
  double travelled = 0;
  for (int i = 0; i < 20000; i++)
    travelled += glm_vec3_distance(before[i], after[i]) / 20000;
  assert_between(travelled, 0.5, 0.8);
  assert_between(misfit(scene, grid, GLM_VEC3_ONE, 0), 0.5, 1.7);
  assert_between(misfit(scene, (struct grid){(float[]){1}, {1, 1, 1}}, GLM_VEC3_ONE, 0), 10, 1e9);

  test_set(scene, "s.threshold", "0.3");
  assert_between(misfit(scene, grid, GLM_VEC3_ONE, 0.3), 0.4, 1.8);
  test_set(scene, "s.threshold", "2");
  test_steps(scene, 1);
  assert_int_equal(scene_find_channel(scene, "s.points")->count, 0);
  test_set(scene, "s.threshold", "0");
  test_steps(scene, 1);
  scene_reset(scene);
  free(after);
  after = test_channel(scene, "s.points", NULL);
  assert_memory_equal(before, after, 20000 * sizeof(vec3));
  free(before);
  free(after);
  free(density);
  scene_free(scene);
}

// Short steps cannot cross the gap between the two ends, so their shares show the starts.
TEST(islands_of_a_volume_get_their_shares) {
  float values[2][3][5] = {{{9, 3, 0, 0, 1}, {4, 2, 0, 0, 2}, {1, 1, 0, 0, 5}},
                           {{2, 1, 0, 0, 3}, {7, 1, 0, 0, 2}, {3, 0, 0, 0, 8}}};
  struct grid grid = {values[0][0], {5, 3, 2}};
  struct scene *scene = test_scene(SCATTER("volume"
                                           : "%s", "bounds"
                                           : [ 4, 1, 2 ], "threshold" : 1.5, "step" : 0.1),
                                   volume_file(grid).text);
  float *density = test_static(scene, "s.density", NULL);
  assert_memory_equal(density, values, sizeof values);
  test_steps(scene, 20);
  assert_between(misfit(scene, grid, (vec3){4, 1, 2}, 1.5), 0.4, 1.8);
  free(density);
  scene_free(scene);
}

TEST(moves_have_the_covariance_that_was_asked_for) {
  struct scene *scene = test_scene(SCATTER("contrast" : 0, "bounds" : 100, "step" : 0.1,
                                           "clump" : 2, "moves" : 1, "count" : 20000, "stretch"
                                           : [ 1, 2, 3 ], "correlation"
                                           : [ 0.5, -0.3, 0.2 ]));
  vec3 *points = test_channel(scene, "s.points", NULL);
  const double wanted[3][3] = {{1, 0.5, -0.3}, {0.5, 1, 0.2}, {-0.3, 0.2, 1}};
  for (int a = 0; a < 3; a++) {
    for (int b = 0; b < 3; b++) {
      double sum = 0;
      for (int i = 0; i < 10000; i++)
        sum += (points[i + 10000][a] - points[i][a]) * (points[i + 10000][b] - points[i][b]);
      assert_near(sum / 10000 / (0.01 * (a + 1) * (b + 1)), wanted[a][b], 0.05);
    }
  }
  free(points);
  scene_free(scene);
}

TEST(on_a_surface_points_stand_still_until_it_moves) {
  struct scene *scene = test_scene(JSON({
      "objects": {"hill": {"shape": "plane", "size": 10, "height": "x / 2", "position": [20, 3, 0]},
                  "pole": {"shape": "cylinder", "visible": false}},
      "simulations": {"s": {"type": "scatter", "on": "hill", "place": "pole", "count": 499,
                            "clump": 10, "clearing": 2}}}));
  struct channel *channel = scene_find_channel(scene, "s.points");
  channel->changed = false;
  test_steps(scene, 3);
  assert_false(channel->changed);
  test_set(scene, "hill.position", "20,4,0");
  test_steps(scene, 1);
  assert_true(channel->changed);
  uint32_t count;
  vec3 *points = test_channel(scene, "s.points", &count);
  assert_int_equal(count, 499);
  for (uint32_t i = 0; i < count; i++) {
    assert_near(points[i][1], 4 + (points[i][0] - 20) / 2, 1e-4);
    assert_between(hypotf(points[i][0] - 20, points[i][2]), 2, 5 * M_SQRT2);
    assert_between(glm_vec3_distance(points[i], points[i % 50]), 0, 1.2); // with its clump
  }
  free(points);
  scene_free(scene);
}

TEST(bad_input_is_refused_with_its_cause) {
  struct error error;
  char json[2048];
  assert_refused(test_scene_try(SCATTER("threshold" : 1), 1, &error), ERROR_BAD_VALUE,
                 "no density is above 1; the greatest is 1");
  assert_refused(test_scene_try(SCATTER("correlation"
                                        : [ 0.9, 0.9, -0.9 ]),
                                1, &error),
                 ERROR_BAD_VALUE, "correlation");
  assert_refused(test_scene_try(SCATTER("clearing" : 5), 1, &error), ERROR_BAD_VALUE,
                 "the clearing fills the box");
  assert_refused(test_scene_try(SCATTER("place"
                                        : "oak", "count" : 1),
                                1, &error),
                 ERROR_UNKNOWN_NAME, "place: unknown object \"oak\"");
  assert_refused(test_scene_try(SCATTER("sways_with"
                                        : "s", "count" : 1),
                                1, &error),
                 ERROR_UNKNOWN_NAME, "sways_with: unknown grass \"s\"");
  snprintf(json, sizeof json,
           SCATTER("volume"
                   : "%s"),
           volume_file((struct grid){(float[]){0, -1}, {2, 1, 1}}).text);
  assert_refused(test_scene_try(json, 1, &error), ERROR_BAD_FILE,
                 "volume.npy: no density in it is above 0");
}

TEST(a_threshold_just_under_the_peak_gathers_all_points_there) {
  float values[27] = {[13] = 1e-30f};
  struct scene *scene = test_scene(SCATTER("volume"
                                           : "%s", "threshold" : 0.9999e-30, "count" : 100),
                                   volume_file((struct grid){values, {3, 3, 3}}).text);
  test_steps(scene, 2);
  vec3 *points = test_channel(scene, "s.points", NULL);
  for (int i = 0; i < 100; i++)
    assert_near(glm_vec3_norm(points[i]), 0, 1e-4);
  free(points);
  scene_free(scene);
}
