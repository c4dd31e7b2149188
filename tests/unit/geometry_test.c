#include "protocol/support/random.h"
#include "sim/geometry/bvh.h"
#include "sim/geometry/laplacian.h"
#include "sim/geometry/refine.h"
#include "sim/geometry/topology.h"
#include "sim/shapes/shape.h"
#include "tests/support/testing.h"

static void random_point(uint64_t *random, double reach, vec3 point) {
  for (int axis = 0; axis < 3; axis++)
    point[axis] = (float)random_between(random, -reach, reach);
}

// The mesh lies between the unit sphere and one a thousandth smaller.
TEST(rays_and_nearest_points_agree_with_a_true_sphere) {
  struct mesh mesh = {0};
  struct bvh bvh;
  shape_add_geodesic(&mesh, 24);
  bvh_build(&bvh, &mesh);
  uint64_t random = 1;
  for (int i = 0; i < 500; i++) {
    vec3 origin, direction;
    random_point(&random, 2, origin);
    random_point(&random, 1, direction);
    glm_vec3_sub(direction, origin, direction);
    glm_vec3_normalize(direction);
    struct mesh_hit hit;
    assert_true(bvh_nearest(&bvh, origin, INFINITY, &hit));
    assert_near(hit.distance, fabsf(glm_vec3_norm(origin) - 1), 1e-3);
    double along = -glm_vec3_dot(origin, direction),
           half_chord_squared = 1 - glm_vec3_norm2(origin) + along * along;
    if (fabs(half_chord_squared) < 0.05 || fabsf(glm_vec3_norm(origin) - 1) < 0.01)
      continue;
    double half_chord = sqrt(fmax(half_chord_squared, 0)),
           expected = along > half_chord ? along - half_chord : along + half_chord;
    bool hits = half_chord > 0 && expected > 0;
    assert_int_equal(bvh_cast(&bvh, origin, direction, INFINITY, &hit), hits);
    if (hits)
      assert_near(hit.distance, expected, 5e-3);
  }
  for (uint32_t v = 0; v < mesh.vertex_count; v += 7) // no ray slips through a vertex
    assert_true(bvh_cast(&bvh, (vec3){0}, mesh.positions[v], INFINITY, &(struct mesh_hit){0}));
  bvh_free(&bvh);
  mesh_free(&mesh);
}

TEST(refining_keeps_the_surface_closed_and_its_area) {
  struct mesh mesh = {0};
  shape_add_geodesic(&mesh, 1);
  for (uint32_t v = 0; v < mesh.vertex_count; v++)
    mesh.positions[v][0] *= 7;
  double area = mesh_area(&mesh);
  mesh_refine(&mesh, 0.3f, 100000);
  mesh_sort_vertices(&mesh);
  struct topology topology = mesh_topology(&mesh);
  assert_true(topology.closed && topology.manifold && topology.genus == 0);
  assert_near(mesh_area(&mesh), area, 1e-5 * area);
  for (uint32_t t = 0; t < mesh.triangle_count; t++)
    for (int k = 0; k < 3; k++)
      assert_between(glm_vec3_distance(mesh.positions[mesh.triangles[t][k]],
                                       mesh.positions[mesh.triangles[t][(k + 1) % 3]]),
                     0, 0.3);
  mesh_free(&mesh);
}

// Sheared so far that every triangle is a sliver, whose plain cotangent weights would be negative.
TEST(the_laplacian_of_slivers_is_exact_for_a_paraboloid) {
  struct mesh mesh = {0};
  struct laplacian laplacian;
  shape_add_grid(&mesh, (vec3){0}, (vec3){1, 0, 0}, (vec3){3.3f, 0, 1}, 30, 30);
  laplacian_build(&laplacian, &mesh);
  for (uint32_t row = 8; row < 23; row++) {
    uint32_t v = row * 31 + 15;
    double sum = 0;
    for (uint32_t e = laplacian.links.starts[v]; e < laplacian.links.starts[v + 1]; e++) {
      const float *p = mesh.positions[v], *q = mesh.positions[laplacian.links.neighbours[e]];
      assert_between(laplacian.weights[e], 0, 1.5);
      sum += laplacian.weights[e] *
             ((q[0] - p[0]) * (q[0] + p[0]) + 3 * (q[2] - p[2]) * (q[2] + p[2]));
    }
    assert_near(sum / laplacian.areas[v], 8, 0.01);
  }
  laplacian_free(&laplacian);
  mesh_free(&mesh);
}
