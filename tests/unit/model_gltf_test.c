#include "tests/unit/model_testing.h"

#include <unistd.h>

// One triangle. Its positions serve as colours too, and their first six numbers as UVs.
static struct path gltf_file_with(const char *buffer, const char *node, const char *primitive,
                                  const char *material, const char *top) {
  scratch_file("my data.bin", (float[]){0, 0, 0, 1, 0, 0, 0, 0.5f, 0}, 36);
  image_file("tile.png", 5, 1);
  struct bytes text = {0};
  bytes_print(
      &text,
      "{%s'asset':{'version':'2.0'},'scene':0,'scenes':[{'nodes':[0]}],"
      "'extensionsUsed':['KHR_texture_transform'],"
      "'nodes':[{'children':[1],'translation':[0,0,7]},{'name':'leaf','mesh':0%s}],"
      "'meshes':[{'primitives':[{'attributes':{'POSITION':0,'COLOR_0':0,'TEXCOORD_0':1}%s}]}],"
      "'materials':[{%s}],"
      "'textures':[{'source':0,'sampler':0}],'samplers':[{'wrapS':33071}],"
      "'images':[{'uri':'tile.png'}],"
      "'accessors':[{'bufferView':0,'componentType':5126,'count':3,'type':'VEC3'},"
      "{'bufferView':0,'componentType':5126,'count':3,'type':'VEC2'}],"
      "'bufferViews':[{'buffer':0,'byteLength':36}],"
      "'buffers':[{'uri':'%s','byteLength':36}]}",
      top, node, primitive, material, buffer);
  for (size_t i = 0; i < text.size; i++)
    text.data[i] = text.data[i] == '\'' ? '"' : text.data[i];
  struct path path = scratch_file("scene.gltf", text.data, text.size);
  bytes_free(&text);
  return path;
}

static struct path gltf_file(const char *buffer, const char *node, const char *primitive) {
  return gltf_file_with(buffer, node, primitive,
                        "'pbrMetallicRoughness':{'baseColorTexture':{'index':0,'extensions':"
                        "{'KHR_texture_transform':{'scale':[2,3],'offset':[0.5,0.25]}}}}",
                        "");
}

TEST(gltf_nodes_nest_and_mirror) {
  struct mesh mesh = imported(gltf_file("my%20data.bin", ",'scale':[-2,2,2]", ""));
  assert_int_equal(mesh.material_count, 0);
  assert_vec3(corner_at(&mesh, -2, 0, 7)->normal, 0, 0, 1);
  assert_vec3(corner_at(&mesh, 0, 1, 7)->color, 0, 0.5, 0);
  mesh_free(&mesh);
}

TEST(gltf_textures_are_scaled_and_shifted) {
  struct mesh mesh = imported(gltf_file("my data.bin", "", ",'material':0"));
  assert_texture(&mesh, 5, 1);
  assert_near(corner_at(&mesh, 1, 0, 7)->uv[0], 0.5, 1e-6);
  assert_near(corner_at(&mesh, 1, 0, 7)->uv[1], 3.25, 1e-6);
  mesh_free(&mesh);
}

TEST(gltf_data_must_be_in_the_models_folder_and_stay_in_range) {
  struct mesh mesh;
  struct error error;
  assert_ok(folder_create(scratch_path("inner").text, 0700, &error));
  struct path inner = scratch_path("inner/scene.gltf");
  assert_int_equal(link(gltf_file("../my data.bin", "", "").text, inner.text), 0);
  assert_refused(model_import(inner.text, &mesh, NULL, &error), ERROR_NOT_FOUND,
                 "\"../my data.bin\" is missing");
  struct path vast = gltf_file("my data.bin", ",'scale':[1e30,1,1]", "");
  assert_refused(model_import(vast.text, &mesh, NULL, &error), ERROR_BAD_FILE,
                 "node \"leaf\": a coordinate is 1e+30");
}

// The same triangle, with another material.
static struct mesh with_material(const char *material) {
  return imported(gltf_file_with("my data.bin", "", ",'material':0", material, ""));
}

TEST(a_texture_is_turned_and_other_maps_keep_their_own_transforms) {
  struct mesh mesh = with_material(
      "'normalTexture':{'index':0,'scale':0.5},'pbrMetallicRoughness':{'baseColorTexture':"
      "{'index':0,'extensions':{'KHR_texture_transform':"
      "{'rotation':1.5707963,'scale':[2,3],'offset':[0.5,0.25]}}}}");
  const float *uv = corner_at(&mesh, 1, 0, 7)->uv; // (0, 1) in the file
  assert_near(uv[0], 3.5, 1e-6);
  assert_near(uv[1], 0.25, 1e-6);
  const struct map_layout *layout = &mesh.materials[0].layouts[MAP_NORMAL];
  assert_true(layout->moved);
  for (int row = 0; row < 2; row++)
    assert_near(glm_vec3_dot((float *)&layout->transform[3 * row], (vec3){uv[0], uv[1], 1}), row,
                1e-6);
  assert_int_equal(layout->wrap[0], WRAP_CLAMP);
  assert_int_equal(layout->wrap[1], WRAP_REPEAT);
  assert_near(mesh.materials[0].normal_scale, 0.5, 0);
  mesh_free(&mesh);
}

TEST(specular_glossiness_gives_colour_and_roughness) {
  struct mesh mesh = with_material(
      "'extensions':{'KHR_materials_pbrSpecularGlossiness':{'diffuseFactor':[1,0.5,0,1],"
      "'diffuseTexture':{'index':0},'glossinessFactor':0.8,'specularGlossinessTexture':{'index':0}}"
      "}");
  assert_texture(&mesh, 5, 1);
  assert_vec3(mesh.materials[0].color, 1, 0.5, 0);
  assert_int_equal(texel_at(&mesh, MAP_ROUGHNESS, 0, 0), 0x333333ff);
  mesh_free(&mesh);
  mesh = with_material("'extensions':{'KHR_materials_pbrSpecularGlossiness':"
                       "{'diffuseFactor':[0,0,0,1],'specularFactor':[1,0.75,0.25]}}");
  assert_vec3(mesh.materials[0].color, 1, 0.75, 0.25);
  mesh_free(&mesh);
}

TEST(only_an_image_with_holes_is_cut_out) {
  struct mesh leaf = imported(model_fixture("leaf.glb"));
  struct mesh solid =
      with_material("'alphaMode':'MASK','pbrMetallicRoughness':{'baseColorTexture':{'index':0}}");
  assert_near(leaf.materials[0].cutoff, 0.5, 0);
  assert_near(solid.materials[0].cutoff, 0, 0);
  mesh_free(&leaf);
  mesh_free(&solid);
}

TEST(a_strip_far_away_takes_its_nodes_weight_of_a_sparse_morph) {
  struct mesh mesh = imported(model_fixture("sparse.gltf"));
  assert_int_equal(mesh.triangle_count, 2);
  assert_size(&mesh, (vec3){1, 1, 0.5f}, 0);
  assert_near(mesh.origin[2] + mesh.positions[0][2], 5000000.25, 0);
  mesh_free(&mesh);
}

TEST(a_required_extension_that_is_not_read_is_refused_by_name) {
  assert_import_refused(
      gltf_file_with("my data.bin", "", "", "", "'extensionsRequired':['KHR_texture_basisu'],"),
      ERROR_UNSUPPORTED, "requires the extension KHR_texture_basisu");
}

TEST(bad_references_are_refused_with_their_place) {
  static const char *const cases[][3] = {
      {",'children':[0]", "", "contains itself"},
      {",'skin':2", "", "node \"leaf\": there is no skins[2]"},
      {"", ",'indices':9", "there is no accessors[9]"},
      {"", ",'material':-1", "there is no materials[-1]"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_import_refused(gltf_file("my data.bin", cases[i][0], cases[i][1]), ERROR_BAD_FILE,
                          cases[i][2]);
  scratch_file("short.bin", "1234", 4);
  assert_import_refused(gltf_file("short.bin", "", ""), ERROR_BAD_FILE,
                        "accessors[0]: bufferViews[0]: buffers[0] is cut short");
}
