// Users' models as objects of a scene.
#include "sim/engine/scene.h"
#include "sim/geometry/simplify.h"
#include "sim/geometry/topology.h"
#include "sim/wave/lattice.h"
#include "tests/support/scenes.h"
#include "tests/unit/model_testing.h"

// A tick costs the points times the substeps, which go with the root of the stiffness. Halving the
// letters' slivers alone gives twice the points that were asked for, at 113 times the stiffness.
TEST(waves_on_a_mesh_of_slivers_cost_little_more_than_on_an_even_one) {
  struct mesh given = imported(model_fixture("text_slow.glb"));
  mesh_fit(&given, 2);
  struct scene *scene = test_scene(
      JSON({"objects": {"text": {"model": "%s", "size": 2}},
      "simulations": {"w": {"type": "wave", "on": "text", "resolution": 64}}}),
            model_fixture("text_slow.glb").text);
  const struct mesh *refined = &scene->objects[0].mesh;
  struct lattice lattice = {0};
  lattice_add_mesh(&lattice, refined);
  lattice_finish(&lattice);
  double asked = 6 * 64 * 64, spacing = lattice_spacing(mesh_area(&given), asked);
  assert_between(refined->vertex_count / asked, 0.7, 1.2);
  assert_between(lattice.stiffness * spacing * spacing / 8, 0.5, 6);

  struct topology before = mesh_topology(&given), after = mesh_topology(refined);
  assert_true(after.closed);
  assert_int_equal(after.genus, before.genus);
  assert_int_equal(after.parts, before.parts);
  assert_near(mesh_area(refined) / mesh_area(&given), 1, 0.001);
  lattice_free(&lattice);
  mesh_free(&given);
  scene_free(scene);
}

TEST(a_surveyed_model_keeps_its_place_unless_it_is_given_a_size) {
  struct path path = model_fixture("surveyed.obj");
  struct scene *scene = test_scene(
      JSON({"objects": {"far": {"model": "%s"}, "near": {"model": "%s", "size": 1.96, "up": "z"}}}),
            path.text, path.text);
  vec3 low, high;
  mesh_bounds(&scene->objects[0].mesh, low, high);
  assert_vec3(low, 500000, 5000000, 310);
  mesh_bounds(&scene->objects[1].mesh, low, high);
  assert_vec3(high, 0.98, 0.385, 0.615);
  scene_free(scene);
}

TEST(simplifying_keeps_a_closed_shape_and_gets_past_many_parts) {
  struct mesh torus = imported(model_fixture("gltfpack_default.glb"));
  double area = mesh_area(&torus);
  mesh_simplify(&torus, 160);
  assert_between(torus.triangle_count, 150, 160);
  assert_int_equal(mesh_topology(&torus).genus, 1);
  assert_near(mesh_area(&torus) / area, 1, 0.05);
  mesh_free(&torus);

  struct mesh text = imported(model_fixture("text_slow.glb"));
  mesh_simplify(&text, 200);
  assert_between(text.triangle_count, 60, 200);
  mesh_free(&text);
}
