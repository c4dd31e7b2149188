// Rooms' shapes, the places on them, and their meshes.
#include "protocol/support/random.h"
#include "server/show/show.h"
#include "sim/engine/object.h"
#include "sim/geometry/clean.h"
#include "sim/geometry/room_mesh.h"
#include "sim/geometry/room_place.h"
#include "tests/support/scenes.h"

static struct error error;

static struct mesh mesh_of(const struct room_layout *layout, const char *names, double spacing) {
  struct mesh mesh = {0};
  struct room_faces faces = room_faces_named(layout, names);
  room_mesh(layout, &faces, spacing, &mesh);
  mesh_weld(&mesh);
  return mesh;
}

// Negative for a closed mesh that faces inwards.
static double volume_of(const struct mesh *mesh) {
  double volume = 0;
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    vec3 cross;
    mesh_triangle_cross(mesh, t, cross);
    require(glm_vec3_dot(cross, mesh->corners[t][0].normal) > 0, "triangle %u is turned over", t);
    volume += glm_vec3_dot(cross, mesh->positions[mesh->triangles[t][0]]) / 6;
  }
  return volume;
}

static void check_closed(const struct room_layout *layout, double spacing, double volume,
                         double tolerance) {
  struct mesh mesh = mesh_of(layout, "walls,floor,ceiling", spacing);
  assert_int_equal(mesh.triangle_count, 2 * mesh.vertex_count - 4); // Euler's, for a sphere
  assert_near(-volume_of(&mesh), volume, tolerance * volume);
  assert_near(mesh_area(&mesh), room_faces_area(layout, &layout->built),
              tolerance * mesh_area(&mesh));
  mesh_free(&mesh);
}

TEST(each_form_closes_round_its_known_volume) {
  struct room_layout layout;
  room_layout_box(&layout, (double[]){14, 4, 8});
  check_closed(&layout, 0.3, 14 * 4 * 8, 1e-5);
  room_layout_cylinder(&layout, 4, 3, 360);
  check_closed(&layout, 0.2, M_PI * 16 * 3, 2e-3);
  room_layout_dome(&layout, 4, 0);
  check_closed(&layout, 0.15, 2 * M_PI * 64 / 3, 3e-3);
  room_layout_dome(&layout, 4, 1);
  check_closed(&layout, 0.15, 2 * M_PI * 64 / 3 + M_PI * 16, 3e-3);
  room_layout_cylinder(&layout, 4, 3, 90);
  struct mesh arc = mesh_of(&layout, "walls", 0.2);
  assert_near(mesh_area(&arc), M_PI * 2 * 3, 0.01);
  mesh_free(&arc);
}

TEST(any_outline_is_filled_exactly_with_even_triangles) {
  uint64_t random = 3;
  for (int round = 0; round < 60; round++) {
    double corners[24][2], area = 0, spacing = random_between(&random, 0.2, 1.5);
    int count = 4 + round % 20;
    for (int i = 0; i < count; i++) {
      double angle = (round % 2 ? 2 : -2) * M_PI * (i + random_between(&random, 0, 0.8)) / count,
             reach = random_between(&random, 1, 6);
      corners[i][0] = 20 + reach * cos(angle);
      corners[i][1] = reach * sin(angle);
    }
    for (int i = 0; i < count; i++)
      area += (corners[i][0] - corners[(i + 1) % count][0]) *
              (corners[i][1] + corners[(i + 1) % count][1]) / 2;
    struct room_layout layout;
    assert_ok(room_layout_outline(&layout, (const double(*)[2])corners, count, 3, &error));
    check_closed(&layout, spacing, 3 * fabs(area), 1e-4);
    assert_true(layout.clearance > 0);
    struct mesh floor = mesh_of(&layout, "floor", spacing);
    for (uint32_t t = 0; t < floor.triangle_count; t++)
      for (int k = 0; k < 3; k++)
        assert_between(glm_vec3_distance(floor.positions[floor.triangles[t][k]],
                                         floor.positions[floor.triangles[t][(k + 1) % 3]]),
                       0, 2.5 * spacing);
    mesh_free(&floor);
  }
}

TEST(a_ray_from_just_inside_finds_the_place_that_it_was_aimed_at) {
  uint64_t random = 5;
  for (const char *const *name = test_rooms; *name; name++) {
    struct room room = test_room(*name);
    const struct room_layout *layout = &room.layout;
    for (int i = 0; i < 200; i++) {
      struct room_place aim = room_wall_place(
                            layout, random_between(&random, 0, room_perimeter(layout)),
                            random_between(&random, 0.01, 0.99) * room_wall_rise(layout)),
                        found;
      double origin[3], direction[3];
      for (int axis = 0; axis < 3; axis++) {
        origin[axis] = aim.point[axis] + 0.5 * aim.normal[axis];
        direction[axis] = -aim.normal[axis];
      }
      assert_int_equal(room_cast(layout, &layout->built, origin, direction, &found),
                       layout->built.walls[aim.wall]);
      if (!layout->built.walls[aim.wall])
        continue;
      assert_near(found.distance, 0.5, 0.005);
      assert_near(found.up, aim.up, 0.005);
      assert_true(room_nearest(layout, &layout->built, aim.point, &found));
      assert_near(found.distance, 0, 0.005);
    }
    room_free(&room);
  }
}

static bool read_show(struct show *show, const char *text) {
  struct json_document document;
  assert_ok(json_parse(&document, "show.json", text, strlen(text), &error));
  bool ok = show_read(show, &document, false, &error);
  json_free(&document);
  return ok;
}

TEST(a_bad_outline_is_named) {
  static const char *const cases[][2] = {
      {"[[0, 0], [4, 4], [4, 0], [0, 4]]",
       "crosses itself: the side from corner 1 to 2 crosses that from 3 to 4"},
      {"[[0, 0], [4, 0], [4, 4], [2, 0], [0, 4]]", "corner 4 lies on the side from corner 1 to 2"},
      {"[[0, 0], [1, 0], [2, 0]]", "touches itself"},
      {"[[0, 0], [4, 0], [4, 0], [0, 4]]", "corners 2 and 3 are in the same place"},
      {"[[0, 0], [4, 0], [0, 0]]", "three corners or more"},
      {"[[0, 0], [4, 0, 1], [0, 4]]", "show.json:1: room.outline[1]: expected [x, z]"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    char text[200];
    snprintf(text, sizeof text, "{\"room\": {\"outline\": %s, \"height\": 3}}", cases[i][0]);
    assert_refused(read_show(&(struct show){0}, text), ERROR_BAD_VALUE, cases[i][1]);
  }
}

TEST(formulas_measure_the_room) {
  struct show show;
  assert_ok(read_show(
      &show,
      "{\"room\": {\"outline\": [[0, 0], [10, 0], [10, 2], [0, 2], [0, 0]], \"height\": 3, "
      "\"projectors\": {\"a\": {\"wall\": \"front\"}}},"
      "\"scenes\": {\"a\": {\"objects\": {\"b\": {\"shape\": \"box\", \"position\": [\"centre_x\", "
      "\"lit_area\", \"back + 1\"], \"roughness\": \"width\", \"visible\": \"floor_lit\"}}}}}"));
  const struct object_params *box = scene_spec_values(&show.scenes[0].spec, 1);
  assert_near(box->position.value[0], 5, 0.01);
  assert_near(box->position.value[1], 30, 1e-9);
  assert_near(box->position.value[2], 3, 1e-9);
  assert_near(box->roughness, 1, 0);
  assert_false(box->visible);
  assert_near(show.room.eye[2], 1, 0.01);
  show_free(&show);
  assert_refused(read_show(&show, "{\"scenes\": {\"a\": {\"look\": {\"haze\": \"2 * widht\"}}}}"),
                 ERROR_UNKNOWN_NAME, "did you mean \"width\"");
}
