#include "sim/geometry/topology.h"
#include "sim/params/formula.h"
#include "sim/shapes/shape.h"
#include "sim/shapes/sweep.h"
#include "tests/unit/shape_testing.h"

#include <stdio.h>

TEST(closed_shapes_are_watertight_and_hold_their_volume) {
  double octagon = 2 * M_SQRT2; // of radius 1
  const struct {
    const char *name, *settings[5];
    double volume, tolerance;
  } cases[] = {
      {"box", {"size=1,2,3", "segments=3"}, 6, 1e-5},
      {"sphere", {"size=2", "segments=100"}, 4 * M_PI / 3, 0.01},
      {"cylinder", {"size=2,3", "sides=8", "segments=4"}, 3 * octagon, 1e-5},
      {"cylinder", {"size=2,3", "sides=8", "top=0"}, octagon, 1e-5},
      {"cylinder", {"size=4,3", "sides=8", "top=2"}, 7 * octagon, 1e-5},
      {"tube", {"points=[[0,0,0],[1,2,2]]", "radius=1", "sides=8"}, 3 * octagon, 1e-4},
      {"tube", {"points=[[0,0,0],[0,0,3]]", "radius=1", "sides=8", "taper=1"}, octagon, 1e-4},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct mesh mesh = shape_made(cases[i].name, cases[i].settings);
    assert_watertight(&mesh, cases[i].name);
    assert_int_equal(mesh_topology(&mesh).genus, 0);
    assert_near(enclosed_volume(&mesh), cases[i].volume, cases[i].tolerance);
    mesh_free(&mesh);
  }
}

TEST(a_cylinder_has_flat_lids_and_a_smooth_side) {
  struct mesh mesh = shape_made("cylinder", SETTINGS("size=2,5", "sides=4"));
  for (uint32_t t = 0; t < mesh.triangle_count; t++) {
    vec3 face;
    mesh_triangle_cross(&mesh, t, face);
    for (int k = 0; k < 3; k++) {
      float *p = mesh.positions[mesh.triangles[t][k]];
      float *wanted = fabsf(face[1]) > 0.1f ? (vec3){0, p[1] / 2.5f, 0} : (vec3){p[0], 0, p[2]};
      assert_near(glm_vec3_distance(mesh.corners[t][k].normal, wanted), 0, 1e-5);
    }
  }
  mesh_free(&mesh);
  mesh = shape_made("cylinder", SETTINGS("caps=false"));
  assert_int_equal(mesh_topology(&mesh).holes, 2);
  mesh_free(&mesh);
}

// Along a helix, a frame that does not twist falls behind the Frenet frame at the rate of the
// torsion.
TEST(a_tube_along_a_helix_does_not_twist) {
  enum { COUNT = 400, SIDES = 4 };
  const double pitch = 0.4, turn = 0.05;
  struct spine_point points[COUNT];
  for (int i = 0; i < COUNT; i++)
    points[i] = (struct spine_point){{cos(i * turn), sin(i * turn), pitch * i * turn}, 0.1f};
  struct mesh mesh = {0};
  sweep_add(&mesh, &(struct sweep){points, COUNT, SIDES});
  double speed = hypot(1, pitch), first = 0;
  for (int i = 1; i < COUNT - 1; i++) {
    double t = i * turn;
    vec3 out, normal = {-cos(t), -sin(t), 0};
    vec3 binormal = {pitch * sin(t) / speed, -pitch * cos(t) / speed, 1 / speed};
    glm_vec3_sub(mesh.positions[SIDES * i], points[i].position, out);
    double angle = atan2f(glm_vec3_dot(out, binormal), glm_vec3_dot(out, normal));
    angle += pitch / speed * t;
    first = i == 1 ? angle : first;
    assert_near(remainder(angle - first, 2 * M_PI), 0, 0.005);
  }
  mesh_free(&mesh);
}

TEST(a_closed_tube_meets_itself_without_a_wrung_seam) {
  char knot[1024] = "points=";
  for (int i = 0; i <= 12; i++) { // a trefoil, whose last place repeats its first
    double t = i % 12 * M_PI / 6;
    snprintf(strchr(knot, 0), 64, "%c[%.4f,%.4f,%.4f]%s", i ? ',' : '[', sin(t) + 2 * sin(2 * t),
             cos(t) - 2 * cos(2 * t), -sin(3 * t), i == 12 ? "]" : "");
  }
  struct mesh mesh = shape_made("tube", SETTINGS(knot, "closed=true", "radius=0.2", "sides=5"));
  assert_watertight(&mesh, "trefoil");
  assert_int_equal(mesh_topology(&mesh).genus, 1);
  assert_int_equal(mesh.triangle_count, 12 * 24 * 5 * 2);
  // Every second triangle has an edge along the tube, whose two ends must face the same way.
  for (uint32_t t = 1; t < mesh.triangle_count; t += 2)
    assert_between(glm_vec3_dot(mesh.corners[t][0].normal, mesh.corners[t][2].normal),
                   cosf(glm_rad(12)), 1.001);
  mesh_free(&mesh);
}

TEST(a_tube_passes_through_its_points) {
  struct mesh mesh = shape_made(
      "tube", SETTINGS("points=[[0,0,0],[1,0,0],[1,0,0],[1,3,1],[0,3,1]]", "radius=0.01"));
  vec3 wanted[] = {{0, 0, 0}, {1, 0, 0}, {1, 3, 1}, {0, 3, 1}};
  for (int i = 0; i < 4; i++)
    for (int side = 0; side < 24; side++)
      assert_near(glm_vec3_distance(mesh.positions[i * 24 * 24 + side], wanted[i]), 0.01, 1e-4);
  mesh_free(&mesh);
  struct error error;
  assert_refused(shape_try("tube", SETTINGS("points=[[1,1,1],[1,1,1]]"), &mesh, &error),
                 ERROR_BAD_VALUE, "needs 2 different places, not 1");
  assert_refused(
      shape_try("tube", SETTINGS("points=[[0,0,0],[1,1,1]]", "closed=true"), &mesh, &error),
      ERROR_BAD_VALUE, "needs 3 different places");
  assert_refused(shape_try("tube",
                           SETTINGS("points=[[0,0,0],[1,0,0],[2,0,0],[3,0,0],[4,0,0],[5,0,0]]",
                                    "sides=500", "segments=1000"),
                           &mesh, &error),
                 ERROR_TOO_LARGE, "5001000 triangles");
}

TEST(a_quad_stands_or_lies) {
  struct mesh mesh = shape_made("quad", SETTINGS("size=2,3"));
  assert_int_equal(mesh.triangle_count, 2);
  assert_extent(&mesh, 2, 3, 0, 0);
  assert_near(mesh.corners[0][0].normal[2], 1, 1e-6);
  mesh_free(&mesh);
  mesh = shape_made("quad", SETTINGS("size=2,3", "facing=up"));
  assert_extent(&mesh, 2, 0, 3, 0);
  assert_near(mesh.corners[0][0].normal[1], 1, 1e-6);
  mesh_free(&mesh);
}

TEST(a_plane_takes_its_height_from_a_formula) {
  struct mesh mesh = shape_made("plane", SETTINGS("size=4,2", "height=0.2*sin(3*x) - z^2/4"));
  assert_int_equal(mesh.vertex_count, 17 * 9);
  for (uint32_t v = 0; v < mesh.vertex_count; v++) {
    double x = mesh.positions[v][0], z = mesh.positions[v][2];
    assert_near(mesh.positions[v][1], 0.2 * sin(3 * x) - z * z / 4, 1e-6);
  }
  mesh_free(&mesh);
}

TEST(formulas_follow_the_rules_of_arithmetic) {
  const struct {
    param_text text;
    double value;
  } cases[] = {
      {"1 - 2 - 3", -4},
      {"-2^2", -4},
      {"2^3^2", 512},
      {"8/4/2 + 2*-x", -5},
      {"r + .5e1", 10},
      {"COS(pi)", -1},
      {"2^-1", 0.5},
      {"max(x, min(z, 9)) * (1+1)", 8},
      {"smoothstep(2, 6, x)", 0.15625},
      {"floor(log(exp(2.5))) + sqrt(abs(-z))", 4},
  };
  static struct formula formula;
  struct error error;
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    assert_ok(
        formula_parse(&formula, cases[i].text, (const char *[]){"x", "z", "r", NULL}, &error));
    assert_near(formula_value(&formula, (double[]){3, 4, 5}, 0), cases[i].value, 1e-12);
  }
}

TEST(a_bad_formula_names_its_place) {
  const char *cases[][2] = {
      {"height=1 + ", "height: position 5: expected a number"},
      {"height=2x", "position 2: expected one of + - * / ^"},
      {"height=0,5", "position 2"},
      {"height=(x", "position 3: expected ')'"},
      {"height=noise(x)", "position 8: expected ',', as noise takes 2"},
      {"height=sqrt(x)", "no value at x = -0.5, z = -0.5"},
      {"height=1/x", "passes 1000000 m at x = 0"},
  };
  struct mesh mesh;
  struct error error;
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_refused(shape_try("plane", SETTINGS(cases[i][0]), &mesh, &error), ERROR_BAD_VALUE,
                   cases[i][1]);
  assert_refused(shape_try("plane", SETTINGS("height=1+sine(x)"), &mesh, &error),
                 ERROR_UNKNOWN_NAME, "position 3: unknown name \"sine\"");
}

static void assert_sound_or_refused(const char *name, const char *setting, const char *light) {
  struct mesh mesh;
  struct error error;
  if (!shape_try(name, SETTINGS(light, setting), &mesh, &error)) {
    require(strstr(error.message, "limit") || strstr(error.message, "no surface") ||
                strstr(error.message, "no F or G"),
            "%s with %s: %s", name, setting, error.message);
    return;
  }
  for (uint32_t i = 0; i < 3 * mesh.triangle_count; i++) {
    struct corner *corner = &mesh.corners[i / 3][i % 3];
    require(glm_vec3_isvalid(mesh.positions[half_edge_start(&mesh, i)]) &&
                fabsf(glm_vec3_norm(corner->normal) - 1) < 1e-3f &&
                glm_vec3_min(corner->color) >= 0 && glm_vec3_max(corner->color) <= 1 &&
                isfinite(corner->uv[0] + corner->uv[1]),
            "%s with %s: corner %u is unsound", name, setting, i);
  }
  mesh_free(&mesh);
}

// The ends that only make millions of ordinary triangles are left out, for their time.
TEST(the_ends_of_every_range_give_sound_meshes) {
  const char *shapes[][2] = {
      {"quad", "facing=up"},    {"plane", "segments=2"},  {"box", "segments=1"},
      {"sphere", "segments=9"}, {"cylinder", "sides=5"},  {"tube", "segments=3"},
      {"tree", "levels=2"},     {"tree", "kind=conifer"}, {"lsystem", "iterations=2"},
      {"flower", "petals=5"},
  };
  const char *sizes[] = {"size=0.001", "size=1e6", "size=0.001,1e6", "size=1e6,0.001,1e6"};
  for (size_t i = 0; i < COUNT_OF(shapes); i++) {
    struct error error;
    const struct param_table *table = &shape_type_find(shapes[i][0], &error)->params;
    for (size_t k = 0; k < COUNT_OF(sizes); k++)
      assert_sound_or_refused(shapes[i][0], sizes[k], shapes[i][1]);
    for (const struct param *row = table->rows; row < table->rows + table->count; row++) {
      assert_true(row->rebuild);
      bool heavy = row->type == PARAM_INTEGER && row->high > 100;
      for (int end = 0; end < 2 - heavy && row->type <= PARAM_INTEGER; end++) {
        char setting[64];
        snprintf(setting, sizeof setting, "%s=%.10g", row->name, end ? row->high : row->low);
        assert_sound_or_refused(shapes[i][0], setting, shapes[i][1]);
      }
    }
  }
  assert_sound_or_refused("tube", "points=[[0,0,0],[1,0,0],[0,0,0],[1,0,0]]", "segments=1");
  assert_sound_or_refused("tube", "points=[[1e4,0,0],[1e4,2e-6,0],[-1e4,0,0]]", "closed=true");
}
