#include "sim/geometry/topology.h"
#include "tests/unit/model_testing.h"

TEST(samples_have_their_known_triangles) {
  static const struct {
    const char *name;
    uint32_t triangles;
  } samples[] = {
      {"models/stanford-bunny.obj", 69451}, {"models/teapot.obj", 6320},
      {"formats/WusonOBJ.obj", 3732},       {"formats/Wuson.stl", 3732},
      {"formats/wuson.dxf", 3732},          {"formats/3DSMaxExport.STL", 2000},
  };
  for (size_t i = 0; i < COUNT_OF(samples); i++) {
    struct mesh mesh = imported(sample_path(samples[i].name));
    assert_int_equal(mesh.triangle_count, samples[i].triangles);
    assert_int_equal(mesh.material_count, 0);
    assert_false(mesh.has_color);
    mesh_free(&mesh);
  }
  struct mesh spider = imported(sample_path("formats/Spider_binary.stl"));
  assert_int_equal(spider.stored_triangle_count, 1368);
  assert_int_equal(spider.triangle_count, 1312);
  mesh_free(&spider);
}

TEST(closed_samples_have_their_known_genus) {
  static const struct {
    const char *name;
    uint32_t triangles;
    int genus;
  } samples[] = {
      {"models/spot.obj", 5856, 0},
      {"models/rocker-arm.obj", 20088, 1},
      {"formats/box_UTF16BE.obj", 12, 0},
      {"formats/box_without_lineending.obj", 12, 0},
      {"formats/cube_binary.ply", 12, 0},
      {"formats/cube_binary_header_with_RN_newline.ply", 12, 0},
      {"formats/cube_binary_starts_with_nl.ply", 12, 0},
      {"formats/BoxTextured.glb", 12, 0},
  };
  for (size_t i = 0; i < COUNT_OF(samples); i++) {
    struct mesh mesh = imported(sample_path(samples[i].name));
    assert_int_equal(mesh.triangle_count, samples[i].triangles);
    assert_true(mesh_topology(&mesh).closed);
    assert_int_equal(mesh_topology(&mesh).genus, samples[i].genus);
    mesh_free(&mesh);
  }
}

TEST(obj_as_people_type_it) {
  struct mesh mesh = imported(text_file(
      "my modèle.OBJ", "\xef\xbb\xbfv 0 0 0 # origin\r\n  v .5 0 0 255 0 0\r\n\tv 0,5 2 0\r\n"
                       "V 0 2 \\\r\n0 1\r\n\r\nf -4 2 3 4 # a quad"));
  assert_int_equal(mesh.triangle_count, 2);
  assert_near(mesh_area(&mesh), 1, 1e-6);
  assert_int_equal(mesh.material_count, 0);
  assert_vec3(corner_at(&mesh, 0.5f, 0, 0)->color, 1, 0, 0);
  assert_vec3(corner_at(&mesh, 0, 0, 0)->color, 1, 1, 1);
  mesh_free(&mesh);
}

TEST(sane_normals_are_kept_and_others_made) {
  static const struct {
    const char *given;
    float x, z;
  } cases[] = {{"3 0 4", 0.6f, 0.8f},
               {"-3 0 -4", 0.6f, 0.8f},
               {"0 0 0", 0, 1},
               {"nan nan nan", 0, 1},
               {"9 0 1", 0, 1}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct bytes text = {0};
    bytes_print(&text, OBJ_TRIANGLE "vn %s\nf 1//1 2//1 3//1\n", cases[i].given);
    struct mesh mesh = imported(scratch_file("normals.obj", text.data, text.size));
    assert_vec3(mesh.corners[0][0].normal, cases[i].x, 0, cases[i].z);
    mesh_free(&mesh);
    bytes_free(&text);
  }
}

TEST(text_ply_keeps_colours_and_each_corners_texture_coordinates) {
  image_file("my scan.png", 2, 4);
  struct mesh mesh = imported(text_file(
      "scan.ply", "ply\nformat ascii 1.0\ncomment TextureFile my scan.png\nelement camera 1\n"
                  "property float view\nelement vertex 4\nproperty double x\nproperty double y\n"
                  "property double z\nproperty uchar red\nproperty uchar green\n"
                  "property uchar blue\nelement face 2\nproperty list uchar int vertex_indices\n"
                  "property list uchar float texcoord\nend_header\n7\n0 0 0 255 128 0\n"
                  "1 0 0 0 0 0\n1 1 0 0 0 0\n0 1 0 0 0 0\n"
                  "3 0 1 2 6 0.25 0 1 0 1 1\n3 0 2 3 6 0.75 0 1 1 0 1\n"));
  assert_int_equal(mesh.vertex_count, 4);
  assert_true(mesh.has_color && mesh.has_uv);
  assert_vec3(corner_at(&mesh, 0, 0, 0)->color, 1, LINEAR_HALF, 0);
  assert_near(mesh.corners[0][0].uv[0], 0.25, 0);
  assert_near(mesh.corners[1][0].uv[0], 0.75, 0);
  assert_texture(&mesh, 2, 4);
  mesh_free(&mesh);
}

TEST(big_endian_ply_strips_may_start_with_a_line_feed) {
  static const char file[] = "ply\nformat binary_big_endian 1.0\nelement vertex 4\n"
                             "property char x\nproperty short y\nelement tristrips 1\n"
                             "property list uchar char vertex_indices\nend_header\n"
                             "\n\0\0\xff\0\0\n\1\0\xff\1\0"
                             "\5\0\1\2\3\xff";
  struct mesh mesh = imported(scratch_file("strips.ply", file, sizeof file - 1));
  assert_near(mesh_area(&mesh), 11 * 256, 0);
  assert_vec3(corner_at(&mesh, -1, 256, 0)->normal, 0, 0, -1);
  mesh_free(&mesh);
}

TEST(off_keeps_large_concave_faces_and_their_colours) {
  struct mesh mesh = imported(text_file(
      "comb.off", "OFF\n# a comb\n12 1 0\n0 0 0\n5 0 0\n5 2 0\n4 2 0\n4 1 0\n3 1 0\n\n3 2 0\n"
                  "2 2 0\n2 1 0\n1 1 0\n1 2 0\n0 2 0\n12 0 1 2 3 4 5 6 7 8 9 10 11 255 128 0\n"));
  assert_int_equal(mesh.stored_triangle_count, 10);
  assert_near(mesh_area(&mesh), 8, 1e-5);
  assert_vec3(mesh.corners[0][0].color, 1, LINEAR_HALF, 0);
  mesh_free(&mesh);
  mesh = imported(text_file("vertex.off", "COFF 3 1 0\n0 0 0 0 0.5 1 1\n1 0 0 1 1 1 1\n"
                                          "0 1 0 1 1 1 1\n3 0 1 2\n"));
  assert_vec3(corner_at(&mesh, 0, 0, 0)->color, 0, LINEAR_HALF, 1);
  mesh_free(&mesh);
}

TEST(text_stl_is_smoothed_whatever_its_facet_normals) {
  struct mesh mesh = imported(text_file(
      "roof.stl", "solid roof\nfacet normal -1 0 4\nouter loop\nvertex 0 0 1\nvertex 0 1 1\n"
                  "vertex -4 0 0\nendloop\nendfacet\nFACET NORMAL 1 0 4\nOUTER LOOP\nVERTEX 0 1 1\n"
                  "VERTEX 0 0 1\nVERTEX 4 0 0\nENDLOOP\nENDFACET\nendsolid roof\n"));
  assert_int_equal(mesh.vertex_count, 4);
  assert_int_equal(mesh.material_count, 0);
  assert_vec3(corner_at(&mesh, 0, 0, 1)->normal, 0, 0, 1);
  mesh_free(&mesh);
}

TEST(binary_stl_may_be_titled_solid_padded_and_coloured) {
  struct {
    char title[80];
    uint32_t count;
    vec3 normal, corners[3];
    uint16_t color, padding;
  } file = {"solid", 1, {0}, {{0, 0, 0}, {2, 0, 0}, {0, 1, 0}}, 0x8000 | 31 << 10};
  struct mesh mesh = imported(scratch_file("binary.stl", &file, sizeof file));
  assert_near(mesh_area(&mesh), 1, 0);
  assert_vec3(mesh.corners[0][0].color, 1, 0, 0);
  mesh_free(&mesh);
}

TEST(dxf_is_turned_upright_and_keeps_its_colour) {
  struct mesh mesh = imported(text_file(
      "wall.dxf", "0\nSECTION \r\n2\nENTITIES\n0\n3DFACE\n8\n0\n62\n1\n10\n0\n20\n0\n30\n0\n"
                  "11\n1\n21\n0\n31\n0\n12\n1\n22\n0\n32\n3\n13\n0\n23\n0\n33\n3\n"
                  "0\nENDSEC\n0\nEOF"));
  assert_int_equal(mesh.triangle_count, 2);
  assert_int_equal(mesh.material_count, 0);
  assert_vec3(corner_at(&mesh, 1, 3, 0)->color, 1, 0, 0);
  mesh_free(&mesh);
}

// Z is up, and the unit is a centimetre. The texture, a PNM image of one pixel, counts only once it
// is connected.
#define FBX_WALL                                                                            \
  "; FBX 7.4.0 project file\nFBXHeaderExtension: {\nFBXVersion: 7400\n}\n"                  \
  "GlobalSettings: {\nProperties70: {\nP: \"UpAxis\", \"int\", \"Integer\", \"\",2\n}\n}\n" \
  "Objects: {\nGeometry: 1, \"Geometry::\", \"Mesh\" {\n"                                   \
  "Vertices: *9 {\na: 0,0,0,1,0,0,0,0,3\n}\nPolygonVertexIndex: *3 {\na: 0,1,-3\n}\n"       \
  "LayerElementUV: 0 {\nMappingInformationType: \"ByPolygonVertex\"\n"                      \
  "ReferenceInformationType: \"Direct\"\nUV: *6 {\na: 0,0,1,0,0,0.75\n}\n}\n"               \
  "LayerElementMaterial: 0 {\nMappingInformationType: \"AllSame\"\n"                        \
  "ReferenceInformationType: \"IndexToDirect\"\nMaterials: *1 {\na: 0\n}\n}\n"              \
  "Layer: 0 {\nLayerElement: {\nType: \"LayerElementMaterial\"\nTypedIndex: 0\n}\n"         \
  "LayerElement: {\nType: \"LayerElementUV\"\nTypedIndex: 0\n}\n}\n}\n"                     \
  "Model: 2, \"Model::wall\", \"Mesh\" {\nVersion: 232\n}\n"                                \
  "Material: 3, \"Material::paint\", \"\" {\nShadingModel: \"phong\"\nProperties70: {\n"    \
  "P: \"DiffuseColor\", \"Color\", \"\", \"A\",1,0.5,0\n}\n}\n"                             \
  "Texture: 4, \"Texture::dot\", \"\" {\nRelativeFilename: \"dot.ppm\"\n}\n"                \
  "Video: 5, \"Video::dot\", \"Clip\" {\nRelativeFilename: \"dot.ppm\"\n"                   \
  "Content: \"UDYgMSAxIDI1NQr/gAA=\"\n}\n}\n"                                               \
  "Connections: {\nC: \"OO\",2,0\nC: \"OO\",1,2\nC: \"OO\",3,2\nC: \"OO\",5,4\n"

TEST(fbx_is_turned_upright_and_keeps_its_colour) {
  struct mesh mesh = imported(text_file("wall.fbx", FBX_WALL "}\n"));
  assert_vec3(corner_at(&mesh, 0, 0.03f, 0)->normal, 0, 0, 1);
  assert_int_equal(mesh.material_count, 1);
  assert_vec3(mesh.materials[0].color, 1, 0.5, 0);
  mesh_free(&mesh);
}

TEST(an_embedded_fbx_texture_replaces_the_colour) {
  struct mesh mesh =
      imported(text_file("wall.fbx", FBX_WALL "C: \"OP\",4,3, \"DiffuseColor\"\n}\n"));
  assert_texture(&mesh, 1, 1);
  assert_vec3(mesh.materials[0].color, 1, 1, 1);
  assert_near(corner_at(&mesh, 0, 0.03f, 0)->uv[1], 0.25, 0);
  mesh_free(&mesh);
}
