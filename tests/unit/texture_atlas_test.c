#include "protocol/support/random.h"
#include "sim/geometry/texel_map.h"
#include "sim/geometry/texture_atlas.h"
#include "sim/import/model.h"
#include "sim/shapes/shape.h"
#include "tests/support/testing.h"

// Looks random places up as a filter would: all four texels must stand for places close by.
// Returns the share of the atlas that is used.
static double check_lookups(struct mesh *const *meshes, int count, uint32_t side) {
  struct texel_map map;
  uint64_t random = 1;
  texel_map_build(&map, meshes, count, side);
  for (int i = 0; i < 20000; i++) {
    struct mesh *mesh = meshes[i % count];
    uint32_t t = random_below(&random, mesh->triangle_count);
    float a = (float)random_between(&random, 0, 1), b = (float)random_between(&random, 0, 1 - a);
    vec3 weights = {a, b, 1 - a - b}, place = {0}, found;
    vec2 at = {-0.5f, -0.5f};
    for (int k = 0; k < 3; k++) {
      glm_vec3_muladds(mesh->positions[mesh->triangles[t][k]], weights[k], place);
      glm_vec2_muladds(mesh->corners[t][k].atlas_uv, weights[k] * (float)side, at);
    }
    for (uint32_t k = 0; k < 4; k++) {
      uint32_t x = SMALLER((uint32_t)fmaxf(at[0], 0) + k % 2, side - 1);
      uint32_t y = SMALLER((uint32_t)fmaxf(at[1], 0) + k / 2, side - 1);
      const struct texel *texel = &map.texels[y * side + x];
      require(texel->nearness && texel->mesh == i % count, "texel %u, %u is not its own", x, y);
      texel_point(&map, texel, found);
      assert_between(glm_vec3_distance(place, found) / map.spacing, 0, 7);
    }
  }
  double share = (double)map.inside_count / side / side;
  texel_map_free(&map);
  return share;
}

static double make_and_check(struct mesh *mesh, uint32_t side) {
  struct error error;
  assert_ok(texture_atlas_make(&mesh, 1, side, NULL, &error));
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    assert_true(triangle_atlas_area(mesh, t) > -1e-9);
  return check_lookups(&mesh, 1, side);
}

static void add_square(struct mesh *mesh, float y, float width) {
  shape_add_grid(mesh, (vec3){0, y, 0}, (vec3){width, 0, 0}, (vec3){0, 0, width}, 1, 1);
}

TEST(scanned_and_machined_models_are_mapped_without_overlap) {
  static const char *const names[] = {"models/stanford-bunny.obj", "models/teapot.obj",
                                      "models/rocker-arm.obj"};
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    struct error error;
    struct mesh mesh;
    assert_ok(model_import(sample_path(names[i]).text, &mesh, NULL, &error));
    assert_between(make_and_check(&mesh, 256), 0.2, 1);
    mesh_free(&mesh);
  }
}

TEST(a_ramp_that_winds_over_itself_is_cut) {
  struct mesh ramp = {0};
  for (uint32_t i = 0; i <= 200; i++) {
    float angle = (float)i * 0.16f;
    for (int radius = 1; radius <= 2; radius++)
      mesh_add_vertex(
          &ramp, (vec3){(float)radius * cosf(angle), 0.1f * angle, (float)radius * sinf(angle)});
    if (i) {
      mesh_add_triangle(&ramp, 2 * i - 2, 2 * i, 2 * i - 1);
      mesh_add_triangle(&ramp, 2 * i - 1, 2 * i, 2 * i + 1);
    }
  }
  assert_between(make_and_check(&ramp, 256), 0.25, 1);
  mesh_free(&ramp);
}

TEST(meshes_share_an_atlas_by_their_areas) {
  struct mesh small = {0}, large = {0}, *both[] = {&small, &large};
  struct error error;
  add_square(&small, 0, 1);
  add_square(&large, 0, 3);
  assert_ok(texture_atlas_make(both, 2, 128, NULL, &error));
  assert_near(check_lookups(both, 2, 128), 10.0 / 16 * pow(120.0 / 128, 2), 0.02);
  assert_near(triangle_atlas_area(&large, 0) / triangle_atlas_area(&small, 0), 9, 1e-3);
  mesh_free(&small);
  mesh_free(&large);
}

TEST(own_coordinates_are_kept_only_if_they_are_fit_for_painting) {
  // Two squares, a metre apart: the scale of their coordinates, and how far the second is shifted.
  static const struct {
    float scale, shift;
    bool kept;
  } cases[] = {{0.45f, 0.5f, true},  {0.45f, 0, false},   {0.45f, 0.3f, false}, {0.5f, 0.5f, false},
               {0.45f, 0.7f, false}, {0.1f, 0.5f, false}, {0, 0, false}};
  for (size_t c = 0; c < COUNT_OF(cases); c++) {
    struct mesh mesh = {0}, *meshes[] = {&mesh};
    add_square(&mesh, 0, 1);
    add_square(&mesh, 1, 1);
    for (uint32_t i = 0; i < 12; i++) {
      float *uv = mesh.corners[i / 3][i % 3].uv;
      glm_vec2_scale(uv, cases[c].scale, uv);
      uv[0] += i < 6 ? 0 : cases[c].shift;
    }
    require(texture_atlas_adopt(&mesh, 128) == cases[c].kept, "case %zu", c);
    assert_int_equal(mesh.has_atlas_uv, cases[c].kept);
    if (cases[c].kept)
      assert_near(check_lookups(meshes, 1, 128), 2 * 0.45 * 0.45, 0.01);
    mesh_free(&mesh);
  }
}

TEST(more_pieces_than_fit_are_refused) {
  struct mesh heap = {0}, *meshes[] = {&heap};
  struct error error;
  for (int i = 0; i < 500; i++)
    add_square(&heap, (float)i, 1);
  assert_refused(texture_atlas_make(meshes, 1, 64, NULL, &error), ERROR_TOO_LARGE,
                 "500 pieces do not fit into 64 × 64 texels");
  assert_between(make_and_check(&heap, 256), 0.2, 1);
  mesh_free(&heap);
}
