// Where paint lands.
#include "protocol/support/random.h"
#include "sim/import/image.h"
#include "sim/spray/stencils.h"
#include "tests/gpu/spraying.h"

#include <stdio.h>

static double degrees_off(vec3 origin, vec3 axis, vec3 point) {
  vec3 ray, cross;
  glm_vec3_sub(point, origin, ray);
  glm_vec3_cross(ray, axis, cross);
  return atan2f(glm_vec3_norm(cross), glm_vec3_dot(ray, axis)) * 180 / M_PI;
}

static void spray_ray(struct scene *scene, vec3 from, vec3 axis, double angle) {
  test_touch(scene,
             JSON({"type": "spray", "ray": {"origin": [%f, %f, %f], "direction": [%f, %f, %f]},
                   "angle": %f, "flow": 1}),
                   from[0], from[1], from[2], axis[0], axis[1], axis[2], angle);
}

TEST(a_spray_has_its_colour_and_flow_at_the_centre_and_thins_out_to_the_rim) {
  struct scene *scene = test_scene(WALL_SCENE, 128, JSON(, "grain": 0));
  spray_at(scene, 0, 0, 0, JSON("angle": 40, "color": "#2080c0", "flow": 0.8, "pressure": 0.5));
  struct sprayed wall = sprayed_read(scene);
  assert_int_equal(wall.count, 128 * 128);
  assert_memory_equal(sprayed_at(&wall, 0, 0, 0), ((uint8_t[]){0x20, 0x80, 0xc0, 102}), 4);
  for (uint32_t i = 0; i < wall.count; i++) {
    double off = degrees_off((vec3){0, 0, 2}, (vec3){0, 0, -1}, wall.points[i]);
    double t = CLAMPED((1 - off / 20) / 0.75, 0, 1);
    assert_near(wall.paint[i][3], 102 * t * t * (3 - 2 * t), off < 20 ? 1 : 0);
  }
  sprayed_free(&wall);

  test_set(scene, "s.grain", "1");
  spray_at(scene, 0, 0, 0, JSON("angle": 40, "color": "#ff0000", "flow": 1));
  wall = sprayed_read(scene);
  assert_memory_equal(sprayed_at(&wall, 0, 0, 0), ((uint8_t[]){255, 0, 0, 255}), 4);
  int least = 255, most = 0;
  for (uint32_t i = 0; i < wall.count; i++) {
    bool on_ring = fabsf(glm_vec3_norm(wall.points[i]) - 0.44f) < 0.005f;
    least = on_ring ? SMALLER(least, wall.paint[i][3]) : least;
    most = on_ring ? LARGER(most, wall.paint[i][3]) : most;
  }
  assert_between(most - least, 120, 255);
  sprayed_free(&wall);

  spray_at(scene, 0, 0, 0, JSON("angle": 10, "erase": true, "flow": 1));
  wall = sprayed_read(scene);
  assert_memory_equal(sprayed_at(&wall, 0, 0, 0), ((uint8_t[4]){0}), 4);
  assert_between(sprayed_at(&wall, 0.2f, 0, 0)[3], 240, 255);
  sprayed_free(&wall);
  scene_free(scene);
}

// How far the line from `from` to `to` passes from `centre`.
static float passes_at(vec3 from, vec3 to, vec3 centre) {
  vec3 path, offset, nearest;
  glm_vec3_sub(to, from, path);
  glm_vec3_sub(centre, from, offset);
  glm_vec3_lerpc(from, to, glm_vec3_dot(offset, path) / glm_vec3_norm2(path), nearest);
  return glm_vec3_distance(nearest, centre);
}

TEST(no_paint_lands_behind_an_occluder_on_a_back_face_or_outside_the_cone) {
  struct scene *scene = test_scene("{\"objects\": {" WALL "," JSON(
          "ball": {"shape": "sphere", "size": 0.5, "segments": 100, "position": [0.3, 0, 0.5]},
          "bare": {"shape": "sphere", "size": 0.3, "segments": 100, "position": [-0.3, 0.2, 0.9]},
          "hidden": {"shape": "box", "size": 0.5, "position": [0, -0.4, 1], "visible": false}) "}," JSON(
          "simulations": {"s": {"type": "spray", "on": ["wall", "ball"], "resolution": 256}}) "}");
  vec3 ball = {0.3f, 0, 0.5f}, bare = {-0.3f, 0.2f, 0.9f};
  uint64_t random = 5;
  uint32_t shadowed = 0, averted = 0, lit = 0;
  for (int round = 0; round < 12; round++) {
    vec3 can = {random_between(&random, -2, 2), random_between(&random, -1, 1), 2}, axis;
    glm_vec3_negate_to(can, axis);
    double angle = round ? random_between(&random, 15, 90) : 170;
    scene_reset(scene);
    spray_ray(scene, can, axis, angle);
    struct sprayed all = sprayed_read(scene);
    for (uint32_t i = 0; i < all.count; i++) {
      float *point = all.points[i];
      bool on_wall = point[2] < 0.01f;
      vec3 normal, to_can;
      glm_vec3_sub(point, ball, normal);
      glm_vec3_sub(can, point, to_can);
      float facing = on_wall ? 1 : cosf(glm_vec3_angle(normal, to_can));
      float clear = fminf(passes_at(can, point, bare) - 0.15f,
                          on_wall ? passes_at(can, point, ball) - 0.25f : 1);
      double off = degrees_off(can, axis, point) / (angle / 2);
      shadowed += off < 0.8 && clear < -0.004f;
      averted += off < 0.8 && facing < 0;
      if (off > 1 || clear < -0.004f || facing < 0)
        require(!all.paint[i][3], "round %d: paint at %g %g %g", round, point[0], point[1],
                point[2]);
      if (off < 0.7 && clear > 0.015f && facing > 0.2f && ++lit)
        require(all.paint[i][3] > 50, "round %d: none at %g %g %g", round, point[0], point[1],
                point[2]);
    }
    sprayed_free(&all);
  }
  assert_true(shadowed > 10000 && averted > 10000 && lit > 100000);
  scene_free(scene);
}

TEST(paint_fills_a_corner_and_stays_off_the_far_side_of_a_sheet) {
  struct scene *scene = test_scene("{\"objects\": {" WALL "," JSON(
      "floor": {"shape": "plane", "size": 2, "position": [0, -1, 1]},
      "sheet": {"shape": "box", "size": [0.4, 0.4, 0.001], "position": [0, 0, 4]}) "}," JSON(
      "simulations": {"s": {"type": "spray", "on": ["wall", "floor", "sheet"], "resolution": 200,
                            "softness": 0.1}}) "}");
  spray_ray(scene, (vec3){0, 0, -2}, (vec3){0, 0, 1}, 40);
  spray_ray(scene, (vec3){0, 5, 0}, (vec3){0, 1, 0}, 40);
  struct sprayed all = sprayed_read(scene);
  assert_int_equal(sprayed_area(&all), 0);
  sprayed_free(&all);

  spray_ray(scene, (vec3){0.2f, 0, 2}, (vec3){-0.2f, -1, -2}, 100);
  spray_ray(scene, (vec3){0, 0, 6}, (vec3){0, 0, -1}, 20);
  all = sprayed_read(scene);
  for (uint32_t i = 0; i < all.count; i++) {
    float *point = all.points[i];
    if ((point[1] < -0.8f && point[2] < 0.2f) || point[2] > 4.00049f)
      assert_int_equal(all.paint[i][3], 255);
    if (point[2] > 3 && point[2] < 3.99951f)
      assert_int_equal(all.paint[i][3], 0);
  }
  sprayed_free(&all);
  scene_free(scene);
}

TEST(paint_moves_with_its_object_and_shares_it_with_waves) {
  static const char *const simulations[] = {
      JSON("s": {"type": "spray", "on": "box", "resolution": 128}),
           JSON("w": {"type": "wave", "on": "box", "resolution": 12})};
  for (int first = 0; first < 2; first++) {
    struct scene *scene = test_scene(
        JSON({"objects": {"box": {"shape": "box", "spin": [0, 90, 0]}}, "simulations": {%s, %s}}),
                          simulations[first], simulations[!first]);
    test_steps(scene, 60);
    spray_at(scene, 0, 0, 0, JSON("angle": 20));
    struct sprayed box = sprayed_read(scene);
    assert_true(scene->objects[0].mesh.triangle_count > 500);
    assert_int_equal(sprayed_at(&box, -0.5f, 0, 0)[3], 255);
    assert_int_equal(sprayed_at(&box, 0, 0, 0.5f)[3], 0);
    sprayed_free(&box);
    scene_free(scene);
  }
}

TEST(a_users_stencil_lands_upright_and_an_unknown_one_paints_nothing) {
  uint8_t drawing[32][32];
  memset(drawing, 255, sizeof drawing);
  for (int y = 2; y < 16; y++)
    memset(&drawing[y][2], 0, 14);
  struct bytes png = {0};
  struct error error;
  image_encode(&(struct pixels){drawing[0], 32, 32, 1}, false, &png);
  assert_ok(folder_create(scratch_path("cards").text, 0700, &error));
  scratch_file("cards/corner.PNG", png.data, png.size);
  scratch_file("cards/notes.txt", "no image", 8);
  char fields[PATH_CAPACITY + 20];
  snprintf(fields, sizeof fields, JSON(, "stencils": "%s"), scratch_path("cards").text);
  struct scene *scene = test_scene(WALL_SCENE, 128, fields);
  spray_at(scene, 0, 0, 0, JSON("angle": 40, "stencil": "corner"));
  spray_at(scene, 0, 0, 0, JSON("angle": 40, "stencil": "../cards/corner.PNG"));
  struct sprayed wall = sprayed_read(scene);
  double texel = 2.0 / 128, side = 0.96 * 4 * tan(20 * M_PI / 180) / sqrt(2) * 14 / 32;
  assert_near(sprayed_area(&wall), pow(side / texel + 2, 2), 100);
  for (uint32_t i = 0; i < wall.count; i++)
    assert_true(!wall.paint[i][3] || (wall.points[i][0] < 0.04f && wall.points[i][1] > -0.04f));

  const cJSON *offered = json_get(json_get(scene->manifest->message, "layers")->child, "stencils");
  assert_string_equal(json_text(offered->child, "name", ""), "star");
  assert_string_equal(json_text(offered->child->prev, "name", ""), "corner");
  sprayed_free(&wall);
  bytes_free(&png);
  scene_free(scene);
}

TEST(bad_stencils_are_refused_by_name) {
  static const struct {
    const char *name, *content, *words;
    enum error_code code;
  } cases[] = {
      {"text.png", "no picture", "text.png: it is not a PNG", ERROR_BAD_FILE},
      {"huge.pgm", "P5 30000 9 255 ", "huge.pgm: its 30000 × 9 pixels are over", ERROR_TOO_LARGE},
      {"blank.pgm", "P5 2 1 255 \xff\xff", "blank.pgm: the image is blank", ERROR_BAD_FILE},
  };
  struct error error;
  struct stencils stencils;
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct path path = scratch_file(cases[i].name, cases[i].content, strlen(cases[i].content));
    assert_refused(stencils_load(&stencils, path.text, &error), cases[i].code, cases[i].words);
    stencils_free(&stencils);
  }
  assert_refused(stencils_load(&stencils, scratch_path("absent").text, &error), ERROR_NOT_FOUND,
                 "absent");
  stencils_free(&stencils);
  struct path many = scratch_path("many");
  assert_ok(folder_create(many.text, 0700, &error));
  assert_refused(stencils_load(&stencils, many.text, &error), ERROR_BAD_FILE, "holds no PNG");
  stencils_free(&stencils);
  for (int i = 0; i < STENCIL_LIMIT; i++) {
    char name[32];
    snprintf(name, sizeof name, "many/%d.pgm", i);
    scratch_file(name, "P5 2 1 255 \x01\xff", 13);
  }
  assert_refused(stencils_load(&stencils, many.text, &error), ERROR_TOO_LARGE, "at most 64");
  stencils_free(&stencils);
}

TEST(one_object_cannot_have_two_paintings) {
  struct error error;
  assert_refused(test_scene_try(
      JSON({"objects": {"box": {"shape": "box"}}, "simulations": {
                                        "a": {"type": "spray", "on": "box", "resolution": 32},
                                        "b": {"type": "spray", "on": "box"}}}),
                        1, &error),
           ERROR_BAD_VALUE, "box already has a painting");
}
