#include "sim/import/image.h"
#include "tests/unit/model_testing.h"

#include <assimp/cexport.h>
#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <unistd.h>

static struct path painted_obj(const char *texture) {
  struct bytes library = {0};
  bytes_print(&library, "\xef\xbb\xbfnewmtl paint\r\n\tKd 1 0.5 0\r\n\tmap_Kd %s\r\n", texture);
  scratch_file("My Paints.MTL", library.data, library.size);
  bytes_free(&library);
  return text_file("painted.obj", "mtllib my paints.mtl\n" OBJ_TEXTURED_TRIANGLE);
}

TEST(obj_keeps_its_colour_and_its_image_byte_for_byte) {
  struct bytes image = {0};
  struct error error;
  assert_ok(file_read(image_file("photo.jpg", 4, 2).text, 10000, &image, &error));
  struct mesh mesh = imported(painted_obj("-s 1 1 1 photo.jpg"));
  assert_texture(&mesh, 4, 2);
  assert_int_equal(mesh.materials[0].images[MAP_COLOR].size, image.size);
  assert_memory_equal(mesh.materials[0].images[MAP_COLOR].data, image.data, image.size);
  assert_vec3(mesh.materials[0].color, 1, LINEAR_HALF, 0);
  assert_near(corner_at(&mesh, 0, 1, 0)->uv[1], 0.25, 0);
  bytes_free(&image);
  mesh_free(&mesh);
}

TEST(each_triangle_has_its_own_material) {
  text_file("two.mtl", "newmtl red\nKd 1 0 0\nnewmtl unused\nKd 0 1 0\nnewmtl blue\nKd 0 0 1\n");
  struct mesh mesh = imported(text_file("two.obj", "mtllib two.mtl\n" OBJ_TRIANGLE "v 1 1 0\n"
                                                   "usemtl blue\nf 1 2 3\nusemtl red\nf 2 4 3\n"));
  assert_int_equal(mesh.material_count, 2);
  assert_vec3(mesh.materials[mesh.triangle_materials[0]].color, 0, 0, 1);
  assert_vec3(mesh.materials[mesh.triangle_materials[1]].color, 1, 0, 0);
  mesh_free(&mesh);
}

TEST(textures_are_found_as_other_machines_name_them) {
  static const char *const names[] = {"maps\\old café.tga",
                                      "MAPS/OLD café.TGA",
                                      "C:\\Users\\me\\Maps\\old café.tga",
                                      "/Users/me/maps/old café.tga",
                                      "maps/old%20caf%C3%A9.tga",
                                      "\"maps/old caf\xe9.tga\""};
  struct error error;
  assert_ok(folder_create(scratch_path("maps").text, 0700, &error));
  image_file("maps/old café.tga", 3, 5);
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    struct mesh mesh = imported(painted_obj(names[i]));
    assert_texture(&mesh, 3, 5);
    mesh_free(&mesh);
  }
}

TEST(a_large_texture_is_scaled_down) {
  image_file("wide.png", TEXTURE_SIDE_LIMIT * 2, 4);
  struct mesh mesh = imported(painted_obj("wide.png"));
  assert_texture(&mesh, TEXTURE_SIDE_LIMIT, 2);
  mesh_free(&mesh);
}

TEST(a_bad_texture_or_a_missing_library_is_left_out) {
  image_file("huge.png", IMAGE_SIDE_LIMIT + 1, 1);
  assert_int_equal(truncate(image_file("cut.png", 64, 64).text, 60), 0);
  static const char *const names[] = {"absent.png", "huge.png", "cut.png", "painted.obj"};
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    struct mesh mesh = imported(painted_obj(names[i]));
    assert_int_equal(mesh.materials[0].images[MAP_COLOR].size, 0);
    assert_vec3(mesh.materials[0].color, 1, LINEAR_HALF, 0);
    mesh_free(&mesh);
  }
  struct mesh mesh = imported(text_file("bare.obj", "mtllib absent.mtl\n" OBJ_TEXTURED_TRIANGLE));
  assert_int_equal(mesh.triangle_count, 1);
  assert_int_equal(mesh.material_count, 0);
  mesh_free(&mesh);
}

static struct path exported_glb(void) {
  image_file("skin.png", 2, 3);
  text_file("skin.mtl", "newmtl paint\nKd 1 0.5 0\nmap_Kd skin.png\n");
  struct path from = text_file("skin.obj", "mtllib skin.mtl\n" OBJ_TEXTURED_TRIANGLE);
  struct path to = scratch_path("skin.glb");
  const struct aiScene *scene = aiImportFile(from.text, aiProcess_EmbedTextures);
  require(scene && aiExportScene(scene, "glb2", to.text, 0) == AI_SUCCESS, "cannot export");
  aiReleaseImport(scene);
  assert_int_equal(unlink(scratch_path("skin.png").text), 0);
  return to;
}

TEST(glb_keeps_its_linear_colour_and_embedded_texture) {
  struct mesh mesh = imported(exported_glb());
  assert_texture(&mesh, 2, 3);
  assert_vec3(mesh.materials[0].color, 1, 0.5, 0);
  assert_near(corner_at(&mesh, 0, 1, 0)->uv[1], 0.25, 0);
  mesh_free(&mesh);
}

TEST(obj_keeps_its_other_maps_and_is_cut_out_by_a_grey_one) {
  image_file("orange.png", 2, 2);
  stbi_write_png(scratch_path("mask.png").text, 2, 1, 1, (uint8_t[]){0, 255}, 0);
  struct mesh mesh = imported(painted_obj("orange.png\nmap_d mask.png\nmap_Bump -bm 1 orange.png\n"
                                          "map_Pr mask.png\nmap_Ke orange.png"));
  assert_int_equal(texel_at(&mesh, MAP_COLOR, 0.25, 0.5), 0xff800000);
  assert_int_equal(texel_at(&mesh, MAP_COLOR, 0.75, 0.5), 0xff8000ff);
  assert_near(mesh.materials[0].cutoff, 0.5, 0);
  assert_int_equal(texel_at(&mesh, MAP_NORMAL, 0, 0), 0xff8000ff);
  assert_int_equal(texel_at(&mesh, MAP_ROUGHNESS, 0, 0), 0xff);
  assert_int_equal(texel_at(&mesh, MAP_EMISSION, 0, 0), 0xff8000ff);
  assert_vec3(mesh.materials[0].emission, 1, 1, 1);
  mesh_free(&mesh);

  mesh = imported(painted_obj("orange.png\nbump mask.png\nmap_Ke absent.png"));
  assert_int_equal(mesh.materials[0].images[MAP_NORMAL].size, 0);
  assert_vec3(mesh.materials[0].emission, 0, 0, 0);
  mesh_free(&mesh);
}
