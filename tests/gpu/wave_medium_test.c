#include "sim/import/image.h"
#include "tests/gpu/wave_measures.h"

#include <stdio.h>

#define STILL JSON("speed": 1, "damping": 0, "restore": 0)
#define STRIP(wave) \
  JSON({"objects": {"strip": {"shape": "plane", "size": [4, 1]}}, "simulations": {"w": {"type": "wave", "on": "strip", "resolution": 32,) STILL "," wave "}}}"

static const char *const methods[] = {"mesh", "atlas"};

// One row of 40 pixels: `inside` from `first` up to `end`, and `outside` elsewhere.
static struct path band_image(int first, int end, uint8_t inside, uint8_t outside) {
  uint8_t row[40];
  for (int x = 0; x < 40; x++)
    row[x] = x >= first && x < end ? inside : outside;
  struct bytes file = {0};
  image_encode(&(struct pixels){row, 40, 1, 1}, false, &file);
  struct path path = scratch_file("band.png", file.data, file.size);
  bytes_free(&file);
  return path;
}

static double arrival_at(struct scene *scene, const double *times, vec3 place) {
  uint32_t count, nearest = 0;
  vec3 *points = test_static(scene, "w.points", &count);
  for (uint32_t i = 0; i < count; i++)
    if (glm_vec3_distance(points[i], place) < glm_vec3_distance(points[nearest], place))
      nearest = i;
  free(points);
  return times[nearest];
}

static void assert_half_speed_on_the_right(struct scene *scene) {
  test_touch(scene,
             JSON({"type": "impulse", "point": [0, 0, 0], "radius": 0.08, "strength": 0.01}));
  double *times = peak_times(scene, scene_find_channel(scene, "w.height")->count, 100);
  assert_near(arrival_at(scene, times, (vec3){-0.75f}) - arrival_at(scene, times, (vec3){-0.25f}),
              0.5, 0.03);
  assert_near(arrival_at(scene, times, (vec3){0.5f}) - arrival_at(scene, times, (vec3){0.25f}), 0.5,
              0.03);
  free(times);
  scene_free(scene);
}

TEST(an_image_scales_the_speed) {
  assert_half_speed_on_the_right(test_scene(JSON({"objects": {"floor": {"shape": "plane", "size": [2, 3]}}, "simulations": {"w": {"type": "wave", "on": "floor", "resolution": 50, "speed_image": "%s", %s}}}),
      band_image(20, 40, 128, 255).text, STILL));
}

TEST(vertex_colours_scale_the_speed) {
  static const char ply[] =
      "ply\nformat ascii 1.0\nelement vertex 8\nproperty float x\nproperty float y\nproperty float "
      "z\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\n"
      "element face 2\nproperty list uchar int vertex_indices\nend_header\n"
      "-1 0 -1.5 0 255 9\n-1 0 1.5 0 255 9\n0 0 1.5 0 255 9\n0 0 -1.5 0 255 9\n"
      "0 0 -1.5 0 128 9\n0 0 1.5 0 128 9\n1 0 1.5 0 128 9\n1 0 -1.5 0 128 9\n4 0 1 2 3\n4 4 5 6 "
      "7\n";
  assert_half_speed_on_the_right(test_scene(
      JSON({"objects": {"floor": {"model": "%s"}}, "simulations": {"w": {"type": "wave", "on": "floor", "resolution": 50, "speed_color": "green", %s}}}),
            scratch_file("halves.ply", ply, strlen(ply)).text, STILL));
}

TEST(black_is_a_wall_that_neither_waves_nor_touches_pass) {
  struct scene *scene =
      test_scene(STRIP(JSON("speed_image": "%s")), band_image(20, 21, 2, 255).text);
  test_touch(scene,
             JSON({"type": "impulse", "point": [-0.15, 0, 0], "radius": 0.2, "strength": 1}));
  test_steps(scene, 90);
  assert_true(largest_height_near(scene, (vec3){-1}, 0.9f) > 0.05);
  assert_true(largest_height_near(scene, (vec3){1}, 0.98f) == 0);
  scene_free(scene);
}

// Lifted evenly and left uncoupled, each point swings as a spring with its own damping.
TEST(an_image_adds_damping_as_in_the_equation) {
  struct scene *scene = test_scene(STRIP(JSON("absorption": 2, "damping_image": "%s")),
                                         band_image(20, 40, 255, 0).text);
  test_set(scene, "w.speed", "0");
  test_set(scene, "w.damping", "0.5");
  test_set(scene, "w.restore", "9");
  test_touch(scene, JSON({"type": "impulse", "point": [0, 0, 0], "radius": 1000, "strength": 1}));
  test_steps(scene, 70);
  for (int side = 0; side < 2; side++) {
    double half = (0.5 + 2 * side) / 2, frequency = sqrt(9 - half * half), time = 70 / 60.0;
    assert_near(largest_height_near(scene, (vec3){side ? 1.0f : -1.0f}, 0.5f),
                -exp(-half * time) *
                    (cos(frequency * time) + half / frequency * sin(frequency * time)),
                0.015);
  }
  scene_free(scene);
}

static void paint_equator(struct scene *scene, const char *fields) {
  for (int i = 0; i < 60; i++)
    test_touch(scene, JSON({"type": "medium", "point": [%f, 0, %f], "radius": 0.15 %s}),
                            cos(i * M_PI / 30), sin(i * M_PI / 30), fields);
}

static float passing_the_equator(struct scene *scene) {
  test_touch(scene, JSON({"type": "impulse", "point": [0, 1, 0], "radius": 0.15, "strength": 1}));
  test_steps(scene, 130);
  return largest_height_near(scene, (vec3){0, -1, 0}, 1.2f);
}

TEST(a_brush_paints_walls_and_sponges_and_wipes_them_off) {
  for (size_t i = 0; i < COUNT_OF(methods); i++) {
    struct scene *scene =
        test_scene(JSON({"objects": {"ball": {"shape": "sphere", "size": 2, "segments": 90}}, "simulations": {"w": {"type": "wave", "on": "ball", "resolution": 24, "method": "%s", %s}}}),
                         methods[i], STILL);
    paint_equator(scene, JSON(, "speed": 0));
    assert_true(passing_the_equator(scene) == 0);
    scene_reset(scene);
    float plain = passing_the_equator(scene);
    assert_true(plain > 0.08);
    scene_reset(scene);
    paint_equator(scene, JSON(, "damping": 1));
    assert_between(passing_the_equator(scene), 1e-4, 0.3 * plain);
    scene_reset(scene);
    paint_equator(scene, JSON(, "speed": 0, "damping": 1));
    for (int coat = 0; coat < 2; coat++)
      for (int k = 0; k < 2; k++)
        test_touch(scene, JSON({"type": "medium", "point": [0, %d, 0], "radius": 3}), 2 * k - 1);
    assert_near(passing_the_equator(scene), plain, 1e-4);
    scene_free(scene);
  }
}

TEST(a_wall_painted_over_a_wave_comes_to_rest) {
  struct scene *scene = test_scene(STRIP(JSON("rain": 0)));
  test_touch(scene, JSON({"type": "impulse", "point": [0, 0, 0], "radius": 0.1, "strength": 1}));
  test_steps(scene, 6);
  test_touch(scene, JSON({"type": "medium", "point": [0, 0, 0], "radius": 0.3, "speed": 0}));
  test_steps(scene, 60);
  assert_between(largest_height_near(scene, (vec3){0}, 0.29f), 0, 1e-6);
  scene_free(scene);
}

TEST(a_medium_that_cannot_be_read_is_refused_with_the_reason) {
  char json[2 * PATH_CAPACITY];
  struct error error;
  snprintf(json, sizeof json,
           STRIP(JSON("speed_image": "%s")), scratch_file("words.png", "words", 5).text);
  assert_refused(test_scene_try(json, 1, &error), ERROR_BAD_FILE, "words.png");
  assert_non_null(strstr(error.message, "speed_image: "));
  assert_refused(test_scene_try(STRIP(JSON("damping_color": "red")), 1, &error), ERROR_BAD_VALUE,
                                "damping_color: object strip has no vertex colours");
  snprintf(json, sizeof json,
           JSON({"objects": {"art": {"shape": "sculpture", "segments": 20}}, "simulations": {"w": {"type": "wave", "on": "art", "resolution": 2, "damping_image": "%s"}}}),
                 band_image(0, 1, 0, 255).text);
  assert_refused(test_scene_try(json, 1, &error), ERROR_BAD_FILE,
                 "object art has no texture coordinates");
}
