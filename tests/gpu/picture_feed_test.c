// Pictures that feed other simulations.
#include "sim/picture/picture.h"
#include "tests/gpu/picture_testing.h"
#include "tests/unit/film_files.h"

#include <stdio.h>

static struct path filter_file(void) {
  static const char text[] = "/*{\"INPUTS\": [{\"NAME\": \"inputImage\", \"TYPE\": \"image\"}]}*/\n"
                             "void main() { gl_FragColor = IMG_THIS_PIXEL(inputImage).gbra; }";
  return scratch_file("turn.fs", text, sizeof text - 1);
}

// Of a sheet's dye, at shares of its width and height.
static void assert_dye(struct scene *scene, double u, double v, const float color[3],
                       double tolerance) {
  vec3 *dye = test_channel(scene, "ink.dye", NULL);
  const struct channel_format *format = &scene_find_channel(scene, "ink.dye")->format;
  for (int k = 0; k < 3; k++)
    assert_near(
        dye[(uint32_t)(v * format->rows) * format->columns + (uint32_t)(u * format->columns)][k],
        color[k], tolerance);
  free(dye);
}

TEST(a_logo_is_painted_in_ink_where_it_lies_and_then_left_to_fade) {
  struct scene *scene = test_scene(JSON({
      "objects": {"sign": {"shape": "quad", "size": [1, 1], "position": [0.5, 0, 0.1]}},
      "simulations": {
        "ink": {"type": "fluid", "size": [2, 1], "resolution": 16, "picture": "logo", "picture_rate": 1000, "picture_period": 1, "fade": 2},
        "logo": {"type": "media", "on": "sign", "file": "%s", "resolution": 32, "draw": "none"}}}),
                       quartered_png("logo.png", 32, 32).text);
  assert_dye(scene, 0.6, 0.8, (float[]){1, 0, 0}, 1e-3);
  assert_dye(scene, 0.6, 0.2, (float[]){0, 0, 1}, 1e-3);
  assert_dye(scene, 0.9, 0.2, (float[]){0, 0, 0}, 1e-3);
  assert_dye(scene, 0.3, 0.8, (float[]){0, 0, 0}, 1e-3);
  test_steps(scene, 54); // it has been left alone for the last half second
  assert_dye(scene, 0.9, 0.8, (float[]){0, expf(-1), 0}, 0.03);
  test_steps(scene, 8);
  assert_dye(scene, 0.9, 0.8, (float[]){0, 1, 0}, 1e-3);
  scene_free(scene);
}

TEST(a_file_is_fitted_into_a_sheet_and_carried_off_by_the_flow) {
  struct scene *scene = test_scene(JSON({"simulations": {"ink":
      {"type": "fluid", "size": [2, 1], "resolution": 32, "picture": "%s", "picture_rate": 0}}}),
       quartered_png("logo.png", 32, 32).text);
  assert_dye(scene, 0.7, 0.75, (float[]){0, 1, 0}, 1e-3);
  assert_dye(scene, 0.8, 0.75, (float[]){0, 0, 0}, 1e-3);
  for (int tick = 0; tick < 12; tick++, test_steps(scene, 1))
    test_touch(scene, JSON({"type": "drag", "point": [0.2, 0.25, 0], "velocity": [2, 0, 0], "radius": 0.2, "color": "#000000"}));
  vec3 *dye = test_channel(scene, "ink.dye", NULL);
  float greenest = 0;
  for (int i = 0; i < 64 * 32; i++)
    greenest = i % 64 > 50 ? fmaxf(greenest, dye[i][1]) : greenest;
  assert_between(greenest, 0.3, 1);
  free(dye);
  scene_free(scene);
}

// A shader paints each place's coordinates in ink, and a filter of that ink must find them again.
TEST(a_shader_gets_the_dye_that_is_at_its_own_place_in_every_room) {
  static const char places[] =
      "/*{}*/ void main() { gl_FragColor = vec4(0.5 + fc_place() / 40.0, 1.0); }";
  static const char *const rooms[] = {"small", "l_shape", "cylinder", "dome"};
  for (size_t i = 0; i < COUNT_OF(rooms); i++) {
    struct scene *scene = test_scene_in(
        rooms[i],
        JSON({
        "objects": {"room": {"shape": "room", "faces": ["walls", "floor"]}},
        "simulations": {
          "filter": {"type": "shader", "on": "room", "file": "%s", "resolution": 96, "inputImage": "ink"},
          "ink": {"type": "fluid", "on": "room", "resolution": 48, "dye_resolution": 192, "picture": "places"},
          "places": {"type": "shader", "on": "room", "file": "%s", "resolution": 96, "draw": "none"}}}),
                filter_file().text, scratch_file("places.fs", places, sizeof places - 1).text);
    struct test_picture filtered = test_picture(scene, "filter"),
                        painted = test_picture(scene, "places");
    int placed = 0, near = 0;
    for (int t = 0; t < painted.rows * painted.columns; t++) {
      const float *own = painted.texels[t], *found = filtered.texels[t];
      if (glm_vec3_distance((float *)own, (vec3){0.5f, 0.5f, 0.5f}) < 1e-4f)
        continue;
      placed++;
      near += 40 * glm_vec3_distance((float *)found, (vec3){own[1], own[2], own[0]}) < 0.25f;
    }
    require(placed > 1000 && near > 0.95 * placed, "%s: %d of %d texels agree", rooms[i], near,
            placed);
    free(filtered.texels);
    free(painted.texels);
    scene_free(scene);
  }
}

TEST(a_shader_takes_a_video_and_a_distant_fluid_whole) {
  struct scene *scene = test_scene(JSON({
      "objects": {"q": {"shape": "quad", "position": [0, 0, 5]}},
      "simulations": {
        "a": {"type": "shader", "on": "q", "file": "%s", "resolution": 16, "inputImage": "ink"},
        "b": {"type": "shader", "file": "%s", "resolution": 32, "inputImage": "%s"},
        "ink": {"type": "fluid", "resolution": 8, "picture": "%s"}}}),
          filter_file().text, filter_file().text, numbered_film("count.y4m", "30:1", 9).text,
          quartered_png("logo.png", 32, 32).text);
  test_steps(scene, 10);
  struct test_picture a = test_picture(scene, "a"), b = test_picture(scene, "b");
  assert_memory_equal(test_texel(&a, 0.2, 0.8), ((float[]){0, 0, 1, 1}), sizeof(float[4]));
  for (int bit = 0; bit < FILM_BITS; bit++)
    assert_near(test_texel(&b, (bit + 0.5) / FILM_BITS, 0.75)[0], 5 >> bit & 1, 0.02);
  free(a.texels);
  free(b.texels);
  scene_free(scene);
}

static float snow_at(struct scene *scene, float x, float z) {
  uint32_t count, nearest = 0;
  vec3 *points = test_static(scene, "snow.points", &count);
  for (uint32_t i = 0; i < count; i++)
    if (hypotf(points[i][0] - x, points[i][2] - z) <
        hypotf(points[nearest][0] - x, points[nearest][2] - z))
      nearest = i;
  float *depths = test_channel(scene, "snow.depth", NULL);
  float depth = depths[scene_find_channel(scene, "snow.depth")->format.selection[nearest]];
  free(depths);
  free(points);
  return depth;
}

TEST(a_word_keeps_snow_off_and_melts_it_when_it_changes) {
  struct scene *scene = test_scene(JSON({
      "objects": {"ground": {"shape": "quad", "facing": "up", "size": [4, 2]}},
      "simulations": {
        "snow": {"type": "snowfall", "on": "ground", "resolution": 40, "directions": 1, "spread": 0, "initial": 0.02,
                 "rate": 0.06, "picture": "word", "picture_melt": 0.3},
        "word": {"type": "media", "on": "ground", "text": "█", "align": "left", "text_size": 1, "resolution": 128, "draw": "none"}}}));
  test_steps(scene, 10);
  assert_near(snow_at(scene, -1.4f, 0), 0, 1e-6);
  assert_near(snow_at(scene, 1.4f, 0), 0.03, 1e-3);
  test_set(scene, "word.align", "right");
  test_steps(scene, 10);
  assert_near(snow_at(scene, -1.4f, 0), 0.01, 1e-3);
  assert_near(snow_at(scene, 1.4f, 0), 0, 1e-6);
  scene_free(scene);
}

TEST(a_film_makes_ripples_where_and_when_it_changes) {
  struct scene *scene = test_scene(JSON({
      "objects": {"q": {"shape": "quad", "size": [2, 1]}},
      "simulations": {
        "w": {"type": "wave", "on": "q", "resolution": 16, "speed": 0, "restore": 0, "touch_radius": 0.1,
              "picture": "film", "picture_strength": 0.5},
        "film": {"type": "media", "on": "q", "file": "%s", "resolution": 64}}}),
      numbered_film("count.y4m", "10:1", 4).text);
  const struct mesh *mesh = &scene->objects[0].mesh;
  for (int tick = 0; tick < 8; tick++, test_steps(scene, 1)) {
    float *heights = test_channel(scene, "w.height", NULL);
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
      // Frame 1 lights the upper half of the leftmost eighth.
      float inside = fminf(-0.75f - mesh->positions[i][0], mesh->positions[i][1]);
      if (fabsf(inside) > 0.05f)
        assert_near(heights[i], tick >= 6 && inside > 0 ? 0.05 : 0, 1e-3);
    }
    free(heights);
  }
  scene_free(scene);
}

TEST(unknown_names_loops_and_simulations_without_a_picture_are_refused) {
  static const struct {
    const char *name, *words;
    enum error_code code;
  } cases[] = {
      {"lgoo", "did you mean \"logo\"", ERROR_UNKNOWN_NAME},
      {"ink", "a loop, as \"ink\" would feed itself", ERROR_BAD_VALUE},
      {"filter", "simulation filter: inputImage: this goes round in a loop", ERROR_BAD_VALUE},
      {"fish", "of type boids, which has no picture", ERROR_BAD_VALUE}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    char json[2048];
    snprintf(json, sizeof json,
             JSON({"simulations": {
        "ink": {"type": "fluid", "resolution": 4, "picture": "%s"}, "logo": {"type": "media"},
        "filter": {"type": "shader", "file": "%s", "inputImage": "ink"}, "fish": {"type": "boids", "count": 1}}}),
                 cases[i].name, filter_file().text);
    struct error error;
    assert_refused(test_scene_try(json, 1, &error), cases[i].code, cases[i].words);
  }
}

// A projector is sent the regions whose places it sees, so those must be the texels' own.
TEST(a_picture_round_the_room_says_where_its_regions_are) {
  static const char *const rooms[] = {"hall", "l_shape", "cylinder"};
  for (size_t i = 0; i < COUNT_OF(rooms); i++) {
    struct scene *scene = test_scene_in(
        rooms[i],
        JSON({"objects": {"o": {"shape": "room", "faces": ["walls", "floor", "ceiling"]}},
        "simulations": {"m": {"type": "media", "on": "o", "mapping": "around", "resolution": 64}}}));
    const struct channel *channel = scene_find_channel(scene, "m.picture");
    const struct picture_layout *layout = scene->simulations[0].picture->layout;
    const struct mesh *mesh = &scene->objects[0].mesh;
    assert_between(channel->cut_count, 4, 8);
    for (uint32_t t = 0; t < mesh->triangle_count; t += 7) {
      struct mesh_hit hit = {t, {1 / 3.0f, 1 / 3.0f, 1 / 3.0f}};
      for (int k = 0; k < 3; k++)
        glm_vec3_muladds(mesh->positions[mesh->triangles[t][k]], hit.weights[k], hit.point);
      float at[2], point[3];
      assert_true(picture_layout_locate(layout, &layout->objects[0], &hit, at));
      channel->locate(channel->context, (double[]){at[0], at[1]}, point);
      assert_near(glm_vec3_distance(point, hit.point), 0, 0.01);
    }
    scene_free(scene);
  }
}
