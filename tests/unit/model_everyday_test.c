// Small files of the kinds that users bring, most of them written by Blender and gltfpack.
#include "sim/geometry/topology.h"
#include "tests/unit/model_testing.h"

TEST(each_has_its_true_size_and_count) {
  static struct {
    const char *name;
    uint32_t triangles, parts;
    vec3 size;
    float tolerance;
  } cases[] = {
      {"skinned_armature.glb", 12, 1, {0.5f, 1.8f, 0.3f}, 1e-5f},
      {"instanced.glb", 36, 3, {5, 1, 1}, 0},
      {"gltfpack_default.glb", 256, 1, {2.8f, 2.8f, 0.84f}, 0.005f},
      {"gltfpack_meshopt.glb", 256, 1, {2.8f, 2.8f, 0.84f}, 0.005f},
      {"morph.glb", 12, 1, {1, 2, 1}, 1e-5f},
      {"skin_draco.glb", 12, 1, {1, 3, 2}, 0.005f},
      {"skin.dae", 12, 1, {1, 3, 2}, 1e-4f},
      {"z_up.fbx", 12, 1, {1, 3, 2}, 1e-5f},
      {"metres.fbx", 12, 1, {1, 3, 2}, 1e-5f},
      {"orange.fbx", 12, 1, {2, 2, 2}, 1e-5f},
      {"rhino_cr_header.ply", 12, 1, {1, 1, 1}, 0},
      {"insert_rotated.dxf", 12, 1, {2, 3, 1}, 1e-6f},
      {"surveyed.obj", 12, 1, {1.96f, 1.23f, 0.77f}, 1e-6f},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    print_message("%s\n", cases[i].name);
    struct mesh mesh = imported(model_fixture(cases[i].name));
    struct topology topology = mesh_topology(&mesh);
    assert_int_equal(mesh.triangle_count, cases[i].triangles);
    assert_int_equal(topology.parts, cases[i].parts);
    assert_true(topology.closed);
    assert_size(&mesh, cases[i].size, cases[i].tolerance);
    mesh_free(&mesh);
  }
}

TEST(a_z_up_model_stands_on_its_base) {
  static const char *const names[] = {"metres.fbx", "skin.dae"};
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    struct mesh mesh = imported(model_fixture(names[i]));
    vec3 low, high;
    mesh_bounds(&mesh, low, high);
    assert_vec3(low, -0.5, 0, -1);
    mesh_free(&mesh);
  }
}

TEST(one_blender_material_has_one_colour_in_every_format) {
  static const char *const names[] = {"orange.glb", "orange.fbx", "skin.dae"};
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    struct mesh mesh = imported(model_fixture(names[i]));
    assert_vec3(mesh.materials[0].color, 0.8, 0.2, 0.02);
    assert_vec3(mesh.materials[0].emission, 0, 0, 0);
    mesh_free(&mesh);
  }
}

TEST(integer_uvs_equal_float_ones) {
  struct mesh whole = imported(model_fixture("uv_u16.glb"));
  struct mesh real = imported(model_fixture("uv_float_reference.glb"));
  assert_int_equal(whole.triangle_count, 2);
  for (int i = 0; i < 6; i++)
    assert_near(glm_vec2_distance(whole.corners[i / 3][i % 3].uv, real.corners[i / 3][i % 3].uv), 0,
                2.0 / UINT16_MAX);
  assert_int_not_equal(
      texel_at(&whole, MAP_COLOR, whole.corners[0][0].uv[0], whole.corners[0][0].uv[1]),
      texel_at(&whole, MAP_COLOR, whole.corners[0][1].uv[0], whole.corners[0][1].uv[1]));
  mesh_free(&whole);
  mesh_free(&real);
}

TEST(a_webp_texture_is_read) {
  struct mesh mesh = imported(model_fixture("webp_texture.glb"));
  uint32_t texel = texel_at(&mesh, MAP_COLOR, 0.5, 0.5);
  assert_between(texel >> 24, 245, 255);
  assert_int_equal(texel & 0xf0f0ff, 0xff);
  mesh_free(&mesh);
}

// The square's upper right has a hole, a dome bulges at its left, its right is matt, and its foot
// shines blue.
static void assert_maps(struct path path) {
  struct mesh mesh = imported(path);
  assert_near(mesh.materials[0].cutoff, 0.5, 0);
  assert_vec3(mesh.materials[0].emission, 1, 1, 1);
  assert_int_equal(texel_at(&mesh, MAP_COLOR, 0.8, 0.2) & 0xff, 0);
  assert_between(texel_at(&mesh, MAP_NORMAL, 0.6, 0.4) >> 24, 220, 250);
  assert_between(texel_at(&mesh, MAP_ROUGHNESS, 0.9, 0.5) >> 16 & 0xff, 238, 246);
  assert_int_equal(texel_at(&mesh, MAP_EMISSION, 0.5, 0.95) >> 8 & 0xff, 255);
  for (int i = 0; i < 6; i++) {
    const float *at = mesh.positions[mesh.triangles[i / 3][i % 3]];
    struct corner *corner = &mesh.corners[i / 3][i % 3];
    assert_near(corner->uv[0], (1 + at[0]) / 2, 0.002);
    assert_near(corner->uv[1], (1 - at[1]) / 2, 0.002);
    assert_true(corner->normal[2] > 0.999);
  }
  mesh_free(&mesh);
}

TEST(maps_are_kept) {
  assert_maps(model_fixture("maps.glb"));
  assert_maps(model_fixture("maps_draco.glb"));
  assert_maps(model_fixture("maps.fbx"));
}

static struct path packed(const char *name, const char *flags) {
  struct path path = scratch_path("packed.glb");
  struct bytes command = {0};
  bytes_print(&command, "gltfpack -i '%s' -o '%s' %s", model_fixture(name).text, path.text, flags);
  // NOLINTNEXTLINE(cert-env33-c)
  require(!system((char *)command.data), "%s failed", command.data);
  bytes_free(&command);
  return path;
}

TEST(whatever_gltfpack_does_changes_nothing) {
  static const char *const flags[] = {"", "-c", "-cc", "-cc -noq", "-cc -vn 12 -mi"};
  for (size_t i = 0; i < COUNT_OF(flags); i++) {
    assert_maps(packed("maps.glb", flags[i]));
    struct mesh skinned = imported(packed("skinned_armature.glb", flags[i]));
    struct mesh morphed = imported(packed("morph.glb", flags[i]));
    assert_size(&skinned, (vec3){0.5f, 1.8f, 0.3f}, 0.002f);
    assert_size(&morphed, (vec3){1, 2, 1}, 0.002f);
    mesh_free(&skinned);
    mesh_free(&morphed);
  }
}

#define SURVEYED \
  "500000.01 5000000.02 310\n%s500001.97 5000000.02 310\n%s500000.01 5000001.25 310\n"

TEST(surveyed_coordinates_keep_their_detail_in_every_text_format) {
  static const char *const cases[][4] = {
      {"a.obj", "v ", "v ", "f 1 2 3\n"},
      {"a.off", "OFF\n3 1 0\n", "", "3 0 1 2\n"},
      {"a.stl", "solid\nfacet\nvertex ", "vertex ", "endfacet\nendsolid\n"},
      {"a.ply",
       "ply\nformat ascii 1.0\nelement vertex 3\nproperty double x\nproperty double y\n"
       "property double z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n",
       "", "3 0 1 2\n"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    char text[500];
    snprintf(text, sizeof text, "%s" SURVEYED "%s", cases[i][1], cases[i][2], cases[i][2],
             cases[i][3]);
    struct mesh mesh = imported(text_file(cases[i][0], text));
    assert_size(&mesh, (vec3){1.96f, 1.23f, 0}, 1e-6f);
    assert_near(mesh.origin[1] + mesh.positions[0][1], 5000000.02, 1e-6);
    mesh_free(&mesh);
  }
}

TEST(a_binary_body_may_start_with_a_line_feed_after_any_header) {
  static const char *const ends[] = {"\r", "\n", "\r\n"};
  for (size_t i = 0; i < COUNT_OF(ends); i++) {
    struct bytes file = {0};
    for (const char *at = "ply|format binary_little_endian 1.0|element vertex 3|property uchar x|"
                          "property uchar y|element face 1|property list uchar uchar vertex_index|"
                          "end_header|";
         *at; at++)
      bytes_append(&file, *at == '|' ? ends[i] : at, *at == '|' ? strlen(ends[i]) : 1);
    bytes_append(&file, (uint8_t[]){'\n', 0, '\r', 0, '\n', 2, 3, 0, 1, 2}, 10);
    struct mesh mesh = imported(scratch_file("a.ply", file.data, file.size));
    assert_size(&mesh, (vec3){3, 2, 0}, 0);
    mesh_free(&mesh);
    bytes_free(&file);
  }
}
