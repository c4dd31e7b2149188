// The painting in the state folder.
#include "server/show/scene_reader.h"
#include "sim/import/image.h"
#include "sim/import/model.h"
#include "tests/gpu/spraying.h"

#include <glob.h>
#include <stdio.h>
#include <unistd.h>

#define RED JSON("angle": 12, "color": "#ff0000")

// `state` must outlive the scene.
static struct scene *load_kept(const struct path *state, const char *shape, int resolution) {
  char json[512];
  snprintf(json, sizeof json,
           JSON({"objects": {"thing": {"shape": %s, "position": [0, 0, -1], "color": "#0000ff"}},
                 "simulations": {"s": {"type": "spray", "on": "thing", "resolution": %d}}}),
                             shape, resolution);
  struct error error;
  struct json_document document;
  struct show_scene read;
  assert_ok(
      json_parse(&document, "scene.json", json, strlen(json), &error) &&
      scene_read(&read, "yard", &document, document.root, room_layout_default(), false, &error));
  struct scene *scene = scene_load(
      &read.spec, &(struct scene_setup){test_device(), 1, 60, 1, .state_folder = state->text},
      &error);
  assert_ok(scene);
  show_scene_free(&read);
  json_free(&document);
  return scene;
}

#define BOX JSON("box", "size": 2)

static struct path in_state(const struct path *state, const char *name) {
  struct path path;
  snprintf(path.text, sizeof path.text, "%s/paintings/yard/%s", state->text, name);
  return path;
}

static void paint_and_close(struct scene *scene, double x) {
  gpu_enter(&scene->gpu);
  spray_at(scene, 0, x, 0.5, RED);
  test_steps(scene, 1);
  scene_free(scene);
}

static int cover_at(struct scene *scene, float x, float y, float z) {
  gpu_enter(&scene->gpu);
  struct sprayed thing = sprayed_read(scene);
  int cover = sprayed_at(&thing, x, y, z)[3];
  sprayed_free(&thing);
  return cover;
}

TEST(the_painting_comes_back_to_the_bit_until_a_reset) {
  struct path state = scratch_path("again");
  struct scene *scene = load_kept(&state, BOX, 120);
  spray_at(scene, 0, 0, 0, JSON("angle": 50, "color": "#357ac9", "flow": 0.7));
  spray_at(scene, 0, 0.2, 0, RED);
  struct sprayed before = sprayed_read(scene);
  scene_free(scene);
  scene = load_kept(&state, BOX, 120);
  struct sprayed after = sprayed_read(scene);
  assert_true(sprayed_area(&before) > 500);
  assert_memory_equal(before.paint, after.paint, 4 * (size_t)before.count);
  sprayed_free(&before);
  sprayed_free(&after);
  scene_reset(scene);
  scene_free(scene);
  scene = load_kept(&state, BOX, 120);
  assert_int_equal(cover_at(scene, 0.2f, 0, 0), 0);
  assert_true(access(in_state(&state, "s.aside-1").text, F_OK));
  scene_free(scene);
}

TEST(paint_that_lands_while_the_scene_loads_again_is_kept_at_any_resolution) {
  for (int resolution = 120; resolution <= 200; resolution += 80) {
    struct path state = scratch_path(resolution == 120 ? "same" : "finer");
    struct scene *old = load_kept(&state, BOX, 120);
    spray_at(old, 0, -0.6, 0.5, RED);
    test_steps(old, 1);
    scene_free(load_kept(&state, JSON("sphere", "segments": 20), 64)); // called off; it never ran
    struct scene *fresh = load_kept(&state, BOX, resolution);
    gpu_enter(&old->gpu);
    spray_at(old, 0, 0, 0.5, RED);
    test_steps(old, 1);
    assert_between(cover_at(fresh, 0, 0.5f, 0), 245, 255);
    scene_free(old);
    paint_and_close(fresh, 0.6);

    struct scene *larger = load_kept(&state, JSON("box", "size": 4), resolution);
    for (int i = -1; i <= 1; i++) {
      assert_between(cover_at(larger, 1.2f * (float)i, 1, 1), 240, 255);
      assert_int_equal(cover_at(larger, 1.2f * (float)i, -1, 1), 0);
    }
    scene_free(larger);
  }
}

TEST(a_painting_of_another_shape_is_set_aside) {
  struct path state = scratch_path("other");
  paint_and_close(load_kept(&state, BOX, 120), 0);
  struct scene *scene = load_kept(&state, JSON("sphere", "size": 2, "segments": 30), 120);
  struct sprayed ball = sprayed_read(scene);
  assert_int_equal(sprayed_area(&ball), 0);
  sprayed_free(&ball);
  paint_and_close(scene, 0.5);
  assert_false(rename(in_state(&state, "s").text, in_state(&state, "ball").text));
  // As a kill between the two renames of a save leaves it.
  assert_false(rename(in_state(&state, "s.aside-1").text, in_state(&state, "s.new").text));
  scene = load_kept(&state, BOX, 120);
  assert_int_equal(cover_at(scene, 0, 0.5f, 0), 255);
  scene_free(scene);
}

static int count_folders(const struct path *state) {
  glob_t found;
  assert_false(glob(in_state(state, "*").text, 0, NULL, &found));
  int count = (int)found.gl_pathc;
  globfree(&found);
  return count;
}

TEST(changes_of_quality_keep_all_paint_and_one_copy_of_each_size) {
  static const char *const balls[] = {JSON("sphere", "size": 2, "segments": 40),
                                           JSON("sphere", "size": 2, "segments": 56)};
  struct path state = scratch_path("levels");
  int areas[6];
  for (int change = 0; change < 6; change++) {
    struct scene *scene = load_kept(&state, balls[change % 2], change % 2 ? 160 : 96);
    spray_at(scene, 0, 0.2 * change - 0.5, 0, JSON("angle": 4, "color": "#ff0000"));
    struct sprayed ball = sprayed_read(scene);
    areas[change] = (int)sprayed_area(&ball);
    sprayed_free(&ball);
    scene_free(scene);
    assert_true(change < 2 || areas[change] > areas[change - 2]);
    assert_int_equal(count_folders(&state), SMALLER(change + 1, 3));
  }
  // The copy is the latest of its size, and whole.
  assert_false(rename(in_state(&state, "s").text, in_state(&state, "later").text));
  assert_false(rename(in_state(&state, "s.resampled-96").text, in_state(&state, "s").text));
  struct scene *scene = load_kept(&state, balls[0], 96);
  struct sprayed ball = sprayed_read(scene);
  assert_int_equal((int)sprayed_area(&ball), areas[4]);
  sprayed_free(&ball);
  scene_free(scene);
}

TEST(a_painting_that_shrinks_far_is_set_aside_for_good) {
  struct path state = scratch_path("shrunk");
  paint_and_close(load_kept(&state, BOX, 300), 0);
  paint_and_close(load_kept(&state, BOX, 64), 0);
  assert_false(access(in_state(&state, "s.aside-1/painting.png").text, F_OK));
}

TEST(a_damaged_painting_is_set_aside_as_it_is) {
  static const char *const files[][2] = {{"s/painting.png", "s.aside-1/painting.png"},
                                         {"s/painting.surface", "s.aside-2/painting.surface"}};
  struct path state = scratch_path("damaged");
  struct error error;
  paint_and_close(load_kept(&state, BOX, 64), 0);
  for (size_t i = 0; i < COUNT_OF(files); i++) {
    assert_false(truncate(in_state(&state, files[i][0]).text, 100));
    struct scene *scene = load_kept(&state, BOX, 64);
    assert_int_equal(cover_at(scene, 0, 0.5f, 0), 0);
    paint_and_close(scene, 0);
    struct bytes kept = {0};
    assert_ok(file_read(in_state(&state, files[i][1]).text, 1000, &kept, &error));
    assert_int_equal(kept.size, 100);
    bytes_free(&kept);
  }
}

TEST(a_painting_of_version_1_still_opens) {
  static const char *const files[] = {"painting.png", "painting.surface"};
  struct path state = scratch_path("fixture");
  struct error error;
  assert_ok(folder_create(in_state(&state, "s").text, 0700, &error));
  for (size_t i = 0; i < COUNT_OF(files); i++) {
    char name[64];
    struct bytes file = {0};
    snprintf(name, sizeof name, "tests/fixtures/painting/%s", files[i]);
    assert_ok(file_read(source_path(name).text, 10000, &file, &error));
    snprintf(name, sizeof name, "s/%s", files[i]);
    assert_ok(file_write(in_state(&state, name).text, file.data, file.size, &error));
    bytes_free(&file);
  }
  struct scene *scene = load_kept(&state, JSON("plane", "size": 2), 32);
  assert_int_equal(cover_at(scene, -0.5f, 0, -1.5f), 255);
  assert_int_equal(cover_at(scene, 0.5f, 0, -1.5f), 0);
  assert_int_equal(cover_at(scene, -0.5f, 0, -0.5f), 0);
  scene_free(scene);
}

TEST(the_saved_model_opens_with_the_paint_where_it_was_sprayed) {
  struct path state = scratch_path("model");
  paint_and_close(load_kept(&state, BOX, 128), 0.4);
  struct error error;
  struct mesh mesh;
  struct bvh bvh;
  struct pixels texture;
  assert_ok(model_import(in_state(&state, "s/painting.obj").text, &mesh, NULL, &error));
  assert_ok(image_decode(&mesh.materials[mesh.triangle_materials[0]].images[MAP_COLOR], 3, 128,
                         &texture, &error));
  bvh_build(&bvh, &mesh);
  for (int painted = 0; painted < 2; painted++) {
    struct mesh_hit hit;
    assert_true(bvh_nearest(&bvh, (vec3){0.4f, painted ? 0.5f : -0.5f, 0}, 1e-4f, &hit));
    vec2 uv = {0};
    for (int k = 0; k < 3; k++)
      glm_vec2_muladds(mesh.corners[hit.triangle][k].uv, 128 * hit.weights[k], uv);
    const uint8_t *rgb = texture.data + 3 * (128 * (size_t)uv[1] + (size_t)uv[0]);
    assert_near(rgb[0], 255 * painted, 3);
    assert_near(rgb[2], 255 * !painted, 3);
  }
  bvh_free(&bvh);
  mesh_free(&mesh);
  free(texture.data);
}
