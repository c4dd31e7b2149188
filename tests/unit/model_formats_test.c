// DXF, 3DS and 3MF.
#include "tests/unit/model_testing.h"

#include <assimp/cexport.h>
#include <assimp/cimport.h>
#include <zip.h>

TEST(dxf_blocks_nest_turn_repeat_and_hand_down_their_colour) {
  struct mesh mesh = imported(model_fixture("blocks.dxf"));
  assert_int_equal(mesh.triangle_count, 7);
  assert_vec3(corner_at(&mesh, 0, 1, -12)->color, 1, 0, 0);
  assert_vec3(corner_at(&mesh, -1, 1, -15)->color, 1, 0, 0);
  assert_vec3(corner_at(&mesh, -4, -2, 0)->color, 1, LINEAR_HALF, 0); // seen from below
  assert_vec3(corner_at(&mesh, 1, 5, -1)->color, 0, 0, 1);
  assert_vec3(corner_at(&mesh, 1, 6, -1)->color, 0, 1, 0);
  mesh_free(&mesh);
}

// Spaces stand for line ends.
static struct path dxf_file(const char *words) {
  struct bytes text = {0};
  for (; *words; words++)
    bytes_append(&text, *words == ' ' ? "\n" : words, 1);
  struct path path = scratch_file("a.dxf", text.data, text.size);
  bytes_free(&text);
  return path;
}

TEST(a_dxf_block_keeps_its_detail_far_away) {
  struct mesh mesh = imported(dxf_file(
      "0 SECTION 2 BLOCKS 0 BLOCK 2 B 0 3DFACE 11 1.96 22 1.23 0 ENDBLK 0 ENDSEC 0 SECTION "
      "2 ENTITIES 0 INSERT 2 B 10 500000.01 20 5000000.02 0 ENDSEC 0 EOF"));
  assert_size(&mesh, (vec3){1.96f, 0, 1.23f}, 1e-6f);
  mesh_free(&mesh);
}

TEST(a_dxf_block_may_not_contain_itself) {
  assert_import_refused(dxf_file("0 SECTION 2 BLOCKS 0 BLOCK 2 B 0 INSERT 2 B 0 ENDBLK 0 ENDSEC "
                                 "0 SECTION 2 ENTITIES 0 INSERT 2 B 0 ENDSEC 0 EOF"),
                        ERROR_BAD_FILE, "a.dxf:10: the block \"B\" contains itself");
}

TEST(a_3ds_file_is_turned_upright_and_keeps_its_colour) {
  text_file("wall.mtl", "newmtl paint\nKd 1 0.5 0\n");
  struct path to = scratch_path("wall.3ds");
  struct path from =
      text_file("wall.obj", "mtllib wall.mtl\nv 0 0 0\nv 1 0 0\nv 0 0 3\nusemtl paint\nf 1 2 3\n");
  const struct aiScene *scene = aiImportFile(from.text, 0);
  require(scene && aiExportScene(scene, "3ds", to.text, 0) == AI_SUCCESS, "cannot export");
  aiReleaseImport(scene);
  struct mesh mesh = imported(to);
  assert_non_null(corner_at(&mesh, 0, 3, 0));
  assert_vec3(mesh.materials[0].color, 1, LINEAR_HALF, 0);
  mesh_free(&mesh);
}

static void add_to_archive(zip_t *archive, const char *name, struct path path) {
  assert_true(zip_file_add(archive, name, zip_source_file(archive, path.text, 0, -1), 0) >= 0);
}

// The fixture is the root, unless there is another.
static struct path package(const char *root) {
  struct path path = scratch_path("a.3mf");
  zip_t *archive = zip_open(path.text, ZIP_CREATE | ZIP_TRUNCATE, NULL);
  add_to_archive(archive, "_rels/.rels",
                 text_file("rels",
                           "<Relationships><Relationship Target='/3D/main.model' Type='http:"
                           "//schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel'/>"
                           "</Relationships>"));
  add_to_archive(archive, root ? "3D/parts.model" : "3D/main.model", model_fixture("parts.model"));
  add_to_archive(archive, "3D/skin.png", image_file("skin.png", 2, 3));
  if (root)
    add_to_archive(archive, "3D/main.model", text_file("root", root));
  assert_int_equal(zip_close(archive), 0);
  return path;
}

TEST(a_3mf_file_is_upright_in_metres_with_its_colours) {
  struct mesh mesh = imported(package(NULL));
  assert_size(&mesh, (vec3){1, 3, 0}, 1e-6f);
  assert_vec3(corner_at(&mesh, 0, 0, 0)->color, 1, 0, 0);
  assert_vec3(corner_at(&mesh, 1, 3, 0)->color, 0, 0, LINEAR_HALF);
  mesh_free(&mesh);
}

TEST(a_slicers_3mf_file_has_its_objects_in_other_documents) {
  struct mesh mesh = imported(package(
      "<model xmlns:p='http://schemas.microsoft.com/3dmanufacturing/production/2015/06' "
      "requiredextensions='p'><resources><object id='3'><components>"
      "<component p:path='/3D/parts.model' objectid='3' transform='0 1 0 -1 0 0 0 0 1 0 0 0'/>"
      "</components></object></resources><build><item objectid='3'/>"
      "<item objectid='3' transform='1 0 0 0 1 0 0 0 1 50 0 0'/></build></model>"));
  assert_int_equal(mesh.triangle_count, 4);
  assert_non_null(corner_at(&mesh, 0.05f, 0.3f, -0.1f));
  mesh_free(&mesh);
}

#define ONE_TRIANGLE(resources, triangle)                                                        \
  "<model unit='meter'><resources>" resources "<object id='1'><vertex x='0' y='0' z='0'/>"       \
  "<vertex x='1' y='0' z='0'/><vertex x='0' y='0' z='1'/><triangle v1='0' v2='1' " triangle "/>" \
  "</object></resources><build><item objectid='1'/></build></model>"

TEST(a_3mf_file_keeps_its_texture) {
  struct mesh mesh = imported(package(
      ONE_TRIANGLE("<m:texture2d id='2' path='/3D/skin.png'/><m:texture2dgroup id='3' texid='2'>"
                   "<m:tex2coord u='0' v='0'/><m:tex2coord u='0' v='0.75'/></m:texture2dgroup>",
                   "v3='2' pid='3' p1='0' p2='0' p3='1'")));
  assert_texture(&mesh, 2, 3);
  assert_near(corner_at(&mesh, 0, 1, 0)->uv[1], 0.25, 0);
  mesh_free(&mesh);
}

TEST(bad_3mf_files_are_refused_with_place_and_cause) {
  assert_import_refused(package("<model xmlns:b='urn:beamlattice' requiredextensions='b'/>"),
                        ERROR_UNSUPPORTED, "requires the extension urn:beamlattice");
  assert_import_refused(package("<model>\n<resources"), ERROR_BAD_FILE, "3D/main.model:2: its XML");
  assert_import_refused(package(ONE_TRIANGLE("", "v3='3'")), ERROR_BAD_FILE,
                        "object 1: a triangle uses vertex 3");
  assert_import_refused(package("<model><object id='1'><component objectid='1'/></object>"
                                "<item objectid='1'/></model>"),
                        ERROR_BAD_FILE, "object 1 contains itself");
}
