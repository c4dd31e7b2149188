// Waves on a lighter copy, as the pages draw them, against waves on the whole model.
#include "sim/engine/scene.h"
#include "sim/geometry/light_copy.h"
#include "sim/geometry/topology.h"
#include "sim/shapes/shape.h"
#include "tests/gpu/made_up_scan.h"
#include "tests/support/scenes.h"

static struct mesh shape_mesh(const char *name, const char *keys) {
  struct scene *scene = test_scene(JSON({"objects" : {"a" : {"shape" : "%s", %s}}}), name, keys);
  struct mesh mesh;
  mesh_copy(&mesh, &scene->objects->mesh);
  scene_free(scene);
  return mesh;
}

static void *blend_array(const struct scene *scene, const char *key) {
  struct error error;
  struct array_layout layout;
  struct bytes data = {0};
  const cJSON *layer = json_get(scene->manifest->message, "layers")->child;
  assert_ok(assets_read_array(&scene->manifest->assets, json_get(json_get(layer, "texture"), key),
                              &layout, &data, &error));
  assert_int_equal(layout.shape[0], scene->objects->mesh.vertex_count);
  return data.data;
}

static struct scene *rung_scan(const char *path, int limit) {
  struct scene *scene = test_scene(
      JSON({
        "objects" : {"a" : {"model" : "%s", "size" : 1}},
        "simulations" : {"waves" : {"type" : "wave", "on" : "a", "resolution" : 2, "sample_limit" : %d}}
      }),
             path, limit);
  test_touch(scene,
             JSON({"type" : "impulse", "point" : [ 0, 0, 1 ], "radius" : 0.07, "strength" : 0.02}));
  test_steps(scene, 60);
  return scene;
}

TEST(a_wave_on_the_copy_matches_that_on_the_whole_scan) {
  struct mesh mesh = shape_mesh("sculpture", JSON("segments" : 100));
  struct path path = made_up_scan("scan.ply", &mesh, 60000, 0.04f);
  mesh_free(&mesh);
  uint32_t count, light_count, point_count;
  struct scene *scene = rung_scan(path.text, 4000000);
  float *full = test_channel(scene, "waves.height", &count);
  scene_free(scene);
  scene = rung_scan(path.text, (int)count / 5);
  float *light = test_channel(scene, "waves.height", &light_count);
  free(test_static(scene, "waves.points", &point_count));
  assert_int_equal(point_count, light_count);
  assert_between(light_count, count / 7.0, count / 5.0);
  assert_int_equal(scene->objects->mesh.vertex_count, count);

  uint32_t *sources = blend_array(scene, "texels");
  float *weights = blend_array(scene, "weights");
  double difference = 0, size = 0;
  for (size_t v = 0; v < count; v++) {
    double drawn = 0;
    for (size_t k = 4 * v; k < 4 * v + 4; k++) {
      assert_true(sources[k] < light_count);
      drawn += weights[k] * light[sources[k]];
    }
    difference += (drawn - full[v]) * (drawn - full[v]);
    size += full[v] * full[v];
  }
  assert_between(sqrt(difference / size), 0, 0.1);
  free(sources);
  free(weights);
  free(full);
  free(light);
  scene_free(scene);
}

TEST(the_copy_of_a_sphere_is_closed_and_its_weights_find_each_vertex) {
  struct mesh mesh = shape_mesh("sphere", JSON("segments" : 200, "size" : 2));
  struct light_copy copy;
  light_copy_build(&copy, &mesh, 1000);
  struct topology topology = mesh_topology(&copy.mesh);
  assert_true(topology.closed && topology.manifold && topology.genus == 0);
  assert_near(mesh_area(&copy.mesh), 4 * M_PI, 0.15);
  for (uint32_t v = 0; v < mesh.vertex_count; v++) {
    vec3 place = {0};
    for (int k = 0; k < 3; k++)
      glm_vec3_muladds(copy.mesh.positions[copy.sources[v][k]], copy.weights[v][k], place);
    assert_between(glm_vec3_distance(place, mesh.positions[v]), 0, 0.02); // edges are 0.12 long
  }
  light_copy_free(&copy);
  mesh_free(&mesh);
}

// Two sheets a hair apart, and specks of dust as scanners leave them.
TEST(parts_that_lie_close_stay_apart) {
  struct mesh mesh = shape_mesh("plane", JSON("segments" : 40, "size" : 1));
  uint32_t sheet = mesh.vertex_count, triangles = mesh.triangle_count;
  for (uint32_t v = 0; v < sheet; v++)
    mesh_add_vertex(&mesh, (vec3){mesh.positions[v][0], 1e-4f, mesh.positions[v][2]});
  for (uint32_t t = 0; t < triangles; t++)
    mesh_add_triangle(&mesh, mesh.triangles[t][0] + sheet, mesh.triangles[t][1] + sheet,
                      mesh.triangles[t][2] + sheet);
  for (int speck = 0; speck < 50; speck++) {
    uint32_t first = mesh.vertex_count;
    for (int k = 0; k < 3; k++)
      mesh_add_vertex(&mesh,
                      (vec3){0.01f * (float)speck + 1e-3f * (k == 1), 2e-4f, 1e-3f * (k == 2)});
    mesh_add_triangle(&mesh, first, first + 1, first + 2);
  }
  struct light_copy copy;
  light_copy_build(&copy, &mesh, 300);
  assert_between(copy.mesh.vertex_count, 200, 300);
  for (uint32_t v = 0; v < mesh.vertex_count; v++) {
    assert_near(copy.weights[v][0] + copy.weights[v][1] + copy.weights[v][2], 1, 1e-6);
    for (int k = 0; k < 3; k++)
      assert_near(copy.mesh.positions[copy.sources[v][k]][1], mesh.positions[v][1], 1e-6);
  }
  light_copy_free(&copy);
  mesh_free(&mesh);
}
