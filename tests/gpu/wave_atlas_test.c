#include "protocol/support/random.h"
#include "sim/wave/sheet.h"
#include "tests/gpu/wave_measures.h"

#include <stdio.h>

#define ATLAS_ON(object, wave) \
  JSON({"objects": {"it": {) object JSON(}}, "simulations": {"w": {"type": "wave", "on": "it", "method": "atlas",) wave "}}}"
#define BALL JSON("shape": "sphere", "size": 2, "segments": 140)

TEST(a_pulse_crosses_edges_and_corners_evenly_only_with_the_correction) {
  vec3 sources[] = {{0, 0, 1}, {1, 1, 1}, {0.36f, 0.48f, 0.8f}};
  for (int corrected = 0; corrected < 2; corrected++) {
    struct scene *scene = test_scene(ATLAS_ON(
        BALL, JSON("resolution": 50, "speed": 0.8, "damping": 0, "restore": 0, "correction": %s)),
        corrected ? "true" : "false");
    assert_int_equal(scene_find_channel(scene, "w.height")->count, 6 * 50 * 50);
    double worst = 0;
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
      struct crossing crossing = cross_sphere(scene, sources[i], 0.08);
      worst = fmax(worst, crossing.spread);
      if (corrected)
        assert_near(crossing.speed, 0.8, 0.03 * 0.8);
    }
    assert_between(worst, corrected ? 0 : 0.2, corrected ? 0.02 : 1);
    scene_free(scene);
  }
}

static void assert_no_triangle_is_flipped(const struct mesh *mesh, const struct precise *places) {
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    struct precise a = places[mesh->triangles[t][0]], b = places[mesh->triangles[t][1]],
                   c = places[mesh->triangles[t][2]];
    require(a.x * (b.y * c.z - b.z * c.y) - a.y * (b.x * c.z - b.z * c.x) +
                    a.z * (b.x * c.y - b.y * c.x) >
                0,
            "triangle %u is flipped", t);
  }
}

// A cell's spacing is its longest side, which is stricter than the root of its area.
static double starved_share(const struct atlas *atlas, double area) {
  uint32_t count = cube_texel_count(atlas->side);
  struct cube_cell *cells = cube_cells(atlas->side);
  double mean = sqrt(area / count), fed = 0, all = 0, worst = 0;
  for (const struct cube_cell *cell = cells; cell < cells + count + 2; cell++) {
    if (cell->texels[3] == NO_TEXEL)
      continue;
    float *p[4], longest = 0;
    for (int k = 0; k < 4; k++)
      p[k] = atlas->points[cell->texels[k]];
    for (int k = 0; k < 4; k++)
      longest = fmaxf(longest, glm_vec3_distance(p[k], p[(k + 1) % 4]));
    double own =
        precise_length(precise_product(precise_between(p[0], p[2]), precise_between(p[1], p[3]))) /
        2;
    all += own;
    fed += longest <= 5 * mean ? own : 0;
    worst = fmax(worst, longest / mean);
  }
  free(cells);
  printf("%.2f%% starved; the widest spacing is %.2f times the mean\n", 100 - 100 * fed / all,
         worst);
  assert_near(all / area, 1, 0.04);
  return 1 - fed / all;
}

struct field {
  struct scene *scene;
  vec3 *points;
  float *heights;
  uint32_t count;
};

static struct field ripple(const char *model, const char *method, const char *touch) {
  struct field field = {
      test_scene(JSON({"objects": {"it": {"model": "%s", "size": 1.5}}, "simulations": {"w": {"type": "wave", "on": "it", "method": "%s", "resolution": 50}}}),
                       sample_path(model).text, method)};
  test_touch(field.scene,
             JSON({"type": "impulse", "point": [%s], "radius": 0.08, "strength": 0.05}), touch);
  test_steps(field.scene, 90);
  field.points = test_static(field.scene, "w.points", &field.count);
  field.heights = test_channel(field.scene, "w.height", NULL);
  return field;
}

static void field_free(struct field *field) {
  scene_free(field->scene);
  free(field->points);
  free(field->heights);
}

static void check_model(const char *model, const char *touch, double tolerance) {
  struct field on_mesh = ripple(model, "mesh", touch), on_atlas = ripple(model, "atlas", touch);
  const struct object *object = &on_mesh.scene->objects[0];
  double difference = 0, size = 0;
  for (uint32_t i = 0; i < on_atlas.count; i++) {
    struct mesh_hit hit;
    double expected = 0;
    if (!bvh_nearest(&object->bvh, on_atlas.points[i], 1e-4f, &hit))
      continue; // over a hole
    for (int k = 0; k < 3; k++)
      expected += hit.weights[k] * on_mesh.heights[object->mesh.triangles[hit.triangle][k]];
    difference += pow(on_atlas.heights[i] - expected, 2);
    size += expected * expected;
  }
  printf("%s: differs from the mesh method by %.1f%%\n", model, 100 * sqrt(difference / size));
  assert_between(sqrt(difference / size), 0, tolerance);

  const struct atlas *atlas = ((const struct sheet *)on_atlas.scene->simulations[0].state)->atlases;
  assert_no_triangle_is_flipped(&on_atlas.scene->objects[0].mesh, atlas->places);
  assert_between(starved_share(atlas, mesh_area(&object->mesh)), 0, 0.01);
  field_free(&on_atlas);
  field_free(&on_mesh);
}

TEST(spot_maps_evenly_and_follows_the_mesh_method) {
  check_model("models/spot.obj", "0.5, 0.2, 0", 0.12);
}

// It differs more than spot: its holes throw waves back on the mesh, and are closed in the atlas.
TEST(the_bunny_maps_evenly_and_follows_the_mesh_method) {
  check_model("models/stanford-bunny.obj", "-0.3, 0.2, 0.6", 0.2);
}

TEST(awkward_shapes_map_without_folds_and_stay_stable) {
  static const char *const shapes[] = {
      JSON("shape": "box", "size": [2, 0.01, 1]),
           JSON("shape": "box", "size": [3, 0.05, 0.05]),
                JSON("shape": "sphere", "segments": 5),
                     JSON("shape": "cylinder", "size": [0.03, 3, 0.03]),
                          JSON("shape": "sculpture", "segments": 60, "depth": 0.5, "twist": 720)};
  for (size_t i = 0; i < COUNT_OF(shapes); i++) {
    struct scene *scene =
        test_scene(ATLAS_ON("%s", JSON("resolution": %d, "damping": 0, "speed": 1)), shapes[i],
                            i == 2 ? 2 : 12);
    assert_no_triangle_is_flipped(
        &scene->objects[0].mesh,
        ((const struct sheet *)scene->simulations[0].state)->atlases->places);
    test_touch(scene, JSON({"type": "impulse", "point": [0, 1, 0], "radius": 0.2, "strength": 1}));
    test_steps(scene, 60);
    assert_between(largest_height(scene), 0.01, 2);
    scene_free(scene);
  }
}

TEST(texels_have_eight_neighbours_and_blend_without_seams) {
  enum { SIDE = 5, COUNT = 6 * SIDE * SIDE };
  vec3 points[COUNT];
  for (uint32_t i = 0; i < COUNT; i++) {
    struct precise p = precise_unit(cube_direction(SIDE, i));
    glm_vec3_copy((vec3){(float)p.x, (float)p.y, (float)p.z}, points[i]);
  }
  struct laplacian laplacian;
  atlas_laplacian(&laplacian, &(struct atlas){SIDE, .points = points}, true);
  int with[9] = {0};
  for (uint32_t i = 0; i < COUNT; i++)
    with[SMALLER(laplacian.links.starts[i + 1] - laplacian.links.starts[i], 9) % 9]++;
  assert_int_equal(with[7], 24); // three at each corner
  assert_int_equal(with[8], COUNT - 24);
  laplacian_free(&laplacian);

  uint64_t random = 3;
  for (int i = 0; i < 500; i++) {
    double blended[2] = {0}, along = i % 10 ? random_between(&random, -1, 1) : 1;
    for (int side = 0; side < 2; side++) {
      double axes[3];
      axes[i % 3] = (i & 4 ? 1 : -1) * (1 + (side ? 1e-7 : -1e-7));
      axes[(i + 1) % 3] = i & 8 ? 1 : -1;
      axes[(i + 2) % 3] = along;
      uint32_t texels[4];
      float weights[4];
      cube_blend(SIDE, (struct precise){axes[0], axes[1], axes[2]}, texels, weights);
      for (int k = 0; k < 4; k++)
        blended[side] += weights[k] * sin(texels[k]);
    }
    assert_near(blended[0], blended[1], 1e-5);
  }
}

TEST(each_object_gets_an_atlas_of_its_own) {
  struct scene *scene = test_scene(JSON({"objects": {"a": {"shape": "sphere", "segments": 30}, "b": {"shape": "box", "position": [3, 0, 0]}},
      "simulations": {"w": {"type": "wave", "on": ["a", "b"], "method": "atlas", "resolution": 16, "speed": 0, "restore": 0}}}));
  test_touch(scene,
             JSON({"type": "impulse", "point": [3, 0.1, 0.5], "radius": 0.08, "strength": 1}));
  test_steps(scene, 1);
  uint32_t count;
  vec3 *points = test_static(scene, "w.points", &count);
  float *heights = test_channel(scene, "w.height", NULL);
  assert_int_equal(count, 2 * 6 * 16 * 16);
  for (uint32_t i = 0; i < count; i++)
    assert_near(heights[i],
                exp(-glm_vec3_distance2(points[i], (vec3){3, 0.1f, 0.5f}) / (2 * 0.08 * 0.08)),
                1e-3);
  free(points);
  free(heights);
  scene_free(scene);
}

static void assert_unmappable(const char *object, const char *words) {
  char json[2 * PATH_CAPACITY];
  struct error error;
  snprintf(json, sizeof json, ATLAS_ON("%s", JSON("resolution": 8)), object);
  assert_refused(test_scene_try(json, 1, &error), ERROR_UNSUPPORTED, words);
  assert_non_null(strstr(error.message, "object it: "));
  assert_non_null(strstr(error.message, "\"mesh\""));
}

static void assert_unmappable_model(struct path path, const char *words) {
  char object[PATH_CAPACITY + 16];
  snprintf(object, sizeof object, JSON("model": "%s"), path.text);
  assert_unmappable(object, words);
}

TEST(a_mesh_that_cannot_be_mapped_is_refused_with_the_reason) {
  static const char apart[] =
      "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 5\nv 1 0 5\nv 0 1 5\nf 1 2 3\nf 4 5 6\n";
  static const char fins[] =
      "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 0 -1 0\nf 1 2 3\nf 1 2 4\nf 1 2 5\n";
  assert_unmappable(JSON("shape": "plane"), "holes come to 100%");
  assert_unmappable_model(scratch_file("apart.obj", apart, strlen(apart)), "2 parts");
  assert_unmappable_model(scratch_file("fins.obj", fins, strlen(fins)), "touches itself");
  assert_unmappable_model(sample_path("models/rocker-arm.obj"), "genus 1");
}
