#include "protocol/support/clock.h"
#include "sim/geometry/clean.h"
#include "sim/geometry/topology.h"
#include "tests/support/testing.h"

// As three vertices of its own, the way STL has it.
static void add_loose(struct mesh *mesh, const vec3 a, const vec3 b, const vec3 c) {
  uint32_t first = mesh_add_vertex(mesh, a);
  mesh_add_vertex(mesh, b);
  mesh_add_vertex(mesh, c);
  mesh_add_triangle(mesh, first, first + 1, first + 2);
}

static void add_cube(struct mesh *mesh, float offset, float size) {
  static const int faces[6][4] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                  {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
  vec3 points[8];
  for (int i = 0; i < 8; i++)
    for (int axis = 0; axis < 3; axis++)
      points[i][axis] = offset + size * (float)(i >> axis & 1);
  for (int f = 0; f < 6; f++)
    for (int k = 1; k < 3; k++)
      add_loose(mesh, points[faces[f][0]], points[faces[f][k]], points[faces[f][k + 1]]);
}

static struct mesh welded_cube(void) {
  struct mesh mesh = {0};
  add_cube(&mesh, -1, 2);
  mesh_weld(&mesh);
  return mesh;
}

static struct mesh torus(int steps) {
  struct mesh mesh = {0};
  for (int i = 0; i < steps; i++) {
    for (int j = 0; j < steps; j++) {
      float around = 2 * GLM_PIf * i / steps, across = 2 * GLM_PIf * j / steps;
      float radius = 3 + cosf(across);
      uint32_t here = mesh_add_vertex(
          &mesh, (vec3){radius * cosf(around), radius * sinf(around), sinf(across)});
      uint32_t next_ring = (i + 1) % steps * steps, next = (j + 1) % steps;
      mesh_add_triangle(&mesh, here, next_ring + j, next_ring + next);
      mesh_add_triangle(&mesh, here, next_ring + next, i * steps + next);
    }
  }
  return mesh;
}

static void reverse(struct mesh *mesh, uint32_t triangle) {
  uint32_t *v = mesh->triangles[triangle], first = v[0];
  v[0] = v[1];
  v[1] = first;
}

static uint32_t count_facing_out(const struct mesh *mesh) {
  uint32_t count = 0;
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    vec3 cross;
    mesh_triangle_cross(mesh, t, cross);
    count += glm_vec3_dot(cross, mesh->positions[mesh->triangles[t][0]]) > 0;
  }
  return count;
}

static void assert_topology(const struct mesh *mesh, int parts, int holes, int genus) {
  struct topology topology = mesh_topology(mesh);
  assert_int_equal(topology.parts, parts);
  assert_int_equal(topology.holes, holes);
  assert_int_equal(topology.closed, holes == 0);
  assert_int_equal(topology.genus, genus);
}

TEST(welding_closes_a_cube_in_any_units) {
  static const float sizes[] = {1e-25f, 1, 1e25f};
  for (size_t i = 0; i < COUNT_OF(sizes); i++) {
    struct mesh mesh = {0};
    add_cube(&mesh, 0, sizes[i]);
    mesh_add_vertex(&mesh, (vec3){sizes[i] * 1e9f, 0, 0});
    mesh_weld(&mesh);
    assert_int_equal(mesh.vertex_count, 8);
    assert_int_equal(mesh.triangle_count, 12);
    assert_topology(&mesh, 1, 0, 0);
    mesh_free(&mesh);
  }
}

TEST(welding_reaches_a_millionth_and_no_further) {
  for (int far = 0; far < 2; far++) {
    struct mesh mesh = {0};
    add_cube(&mesh, 0, 1);
    mesh.positions[0][0] += far ? 1.2e-6f : 0.8e-6f;
    mesh_weld(&mesh);
    assert_int_equal(mesh.vertex_count, 8 + far);
    mesh_free(&mesh);
  }
}

TEST(bad_faces_go_and_the_rest_keep_their_order) {
  struct mesh mesh = {0};
  vec3 a = {0, 0, 0}, b = {1, 0, 0}, c = {0, 1, 0}, d = {1, 1, 0};
  add_loose(&mesh, a, a, b);
  add_loose(&mesh, a, b, c);
  add_loose(&mesh, c, b, a);
  add_loose(&mesh, a, d, (vec3){2, 2, 0});
  add_loose(&mesh, b, d, c);
  for (uint32_t t = 0; t < mesh.triangle_count; t++)
    mesh.corners[t][0].uv[0] = mesh.triangle_materials[t] = t;
  mesh_weld(&mesh);
  assert_int_equal(mesh.triangle_count, 2);
  assert_int_equal(mesh.vertex_count, 4);
  assert_int_equal(mesh.triangle_materials[0], 1);
  assert_near(mesh.corners[1][0].uv[0], 4, 0);
  mesh_free(&mesh);
}

TEST(a_sliver_in_a_t_junction_leaves_no_crack) {
  struct mesh mesh = welded_cube();
  uint32_t a = mesh.triangles[0][0], b = mesh.triangles[0][1], c = mesh.triangles[0][2];
  vec3 point;
  glm_vec3_lerp(mesh.positions[a], mesh.positions[b], 0.25f, point);
  uint32_t middle = mesh.triangles[0][1] = mesh_add_vertex(&mesh, point);
  mesh_add_triangle(&mesh, middle, b, c);
  mesh_add_triangle(&mesh, a, b, middle);
  for (uint32_t i = 0; i < mesh.triangle_count * 3; i++)
    mesh.corners[i / 3][i % 3].uv[0] = mesh.positions[half_edge_start(&mesh, i)][1];
  mesh_weld(&mesh);
  assert_topology(&mesh, 1, 0, 0);
  assert_int_equal(count_facing_out(&mesh), 14);
  assert_near(mesh_area(&mesh), 24, 1e-5);
  for (uint32_t i = 0; i < mesh.triangle_count * 3; i++)
    assert_near(mesh.corners[i / 3][i % 3].uv[0], mesh.positions[half_edge_start(&mesh, i)][1], 0);
  mesh_free(&mesh);
}

TEST(a_closed_part_is_wound_outwards) {
  struct mesh mesh = welded_cube();
  for (uint32_t t = 0; t < 10; t++)
    reverse(&mesh, t);
  assert_topology(&mesh, 1, 0, -1);
  mesh_orient(&mesh);
  assert_int_equal(count_facing_out(&mesh), 12);
  mesh_free(&mesh);
}

TEST(an_open_part_follows_most_of_its_area) {
  struct mesh mesh = welded_cube();
  mesh.triangle_count = 10;
  for (uint32_t t = 2; t < 10; t++)
    reverse(&mesh, t);
  mesh_orient(&mesh);
  assert_int_equal(count_facing_out(&mesh), 0);
  assert_topology(&mesh, 1, 1, 0);
  mesh_free(&mesh);
}

TEST(the_crease_angle_decides_what_is_sharp) {
  struct mesh mesh = welded_cube();
  vec3 smooth[8];
  mesh_vertex_normals(&mesh, smooth);
  for (int sharp = 0; sharp < 2; sharp++) {
    mesh_make_normals(&mesh, sharp ? 89 : 91);
    for (uint32_t i = 0; i < 36; i++) {
      uint32_t vertex = half_edge_start(&mesh, i);
      float *normal = mesh.corners[i / 3][i % 3].normal;
      assert_near(glm_vec3_dot(normal, mesh.positions[vertex]), sharp ? 1 : sqrt(3), 1e-5);
      assert_near(glm_vec3_dot(smooth[vertex], mesh.positions[vertex]), sqrt(3), 1e-5);
    }
  }
  mesh_free(&mesh);
}

TEST(a_torus_has_genus_one_with_or_without_a_hole) {
  struct mesh mesh = torus(8);
  assert_topology(&mesh, 1, 0, 1);
  mesh.triangle_count--;
  assert_topology(&mesh, 1, 1, 1);
  uint32_t *twins = mesh_twins(&mesh), borders = 0;
  for (uint32_t edge = 0; edge < mesh.triangle_count * 3; edge++) {
    if (twins[edge] == NO_TWIN)
      borders++;
    else
      assert_int_equal(half_edge_start(&mesh, twins[edge]),
                       half_edge_start(&mesh, half_edge_next(edge)));
  }
  assert_int_equal(borders, 3);
  free(twins);
  mesh_free(&mesh);
}

TEST(parts_that_touch_at_a_point_are_not_manifold) {
  for (int touching = 0; touching < 2; touching++) {
    struct mesh mesh = {0};
    add_cube(&mesh, 0, 1);
    add_cube(&mesh, touching ? 1 : 2, 1);
    mesh_weld(&mesh);
    assert_int_equal(mesh_topology(&mesh).manifold, !touching);
    assert_topology(&mesh, 2, 0, touching ? -1 : 0);
    mesh_free(&mesh);
  }
}

TEST(heaps_fans_and_books_take_no_quadratic_time) {
  enum { COUNT = 100000 };
  struct mesh heap = {0}, fan = {0}, book = {0};
  for (int i = 0; i < COUNT; i++) {
    double from = 2 * GLM_PI * i / COUNT, to = 2 * GLM_PI * (i + 1) / COUNT;
    vec3 rim = {cos(from), sin(from), 0};
    add_loose(&heap, GLM_VEC3_ONE, GLM_VEC3_ONE, GLM_VEC3_ONE);
    add_loose(&fan, GLM_VEC3_ZERO, rim, (vec3){cos(to), sin(to), 0});
    add_loose(&book, GLM_VEC3_ZERO, GLM_ZUP, rim);
  }
  double started = clock_seconds();
  struct mesh *meshes[] = {&heap, &fan, &book};
  for (int i = 0; i < 3; i++) {
    mesh_weld(meshes[i]);
    mesh_orient(meshes[i]);
    mesh_make_normals(meshes[i], 45);
    assert_int_equal(meshes[i]->triangle_count, i ? COUNT : 0);
  }
  assert_topology(&fan, 1, 1, 0);
  assert_false(mesh_topology(&book).manifold);
  assert_between(clock_seconds() - started, 0, 10);
  for (int i = 0; i < 3; i++)
    mesh_free(meshes[i]);
}
