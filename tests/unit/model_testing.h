// What the tests of model import share.
#pragma once

#include "sim/import/model.h"
#include "tests/support/testing.h"

#include <stb_image.h>
#include <stb_image_write.h>
#include <stdio.h>

#define LINEAR_HALF 0.2140f // sRGB 0.5 in linear light
#define OBJ_TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
#define OBJ_TEXTURED_TRIANGLE \
  OBJ_TRIANGLE "vt 0 0\nvt 1 0\nvt 0 0.75\nusemtl paint\nf 1/1 2/2 3/3\n"

static inline struct path text_file(const char *name, const char *text) {
  return scratch_file(name, text, strlen(text));
}

static inline struct mesh imported(struct path path) {
  struct mesh mesh;
  struct error error;
  assert_ok(model_import(path.text, &mesh, NULL, &error));
  return mesh;
}

static inline struct path model_fixture(const char *name) {
  char relative[100];
  snprintf(relative, sizeof relative, "tests/fixtures/models/%s", name);
  return source_path(relative);
}

static inline void assert_import_refused(struct path path, enum error_code code,
                                         const char *words) {
  struct mesh mesh;
  struct error error;
  assert_refused(model_import(path.text, &mesh, NULL, &error), code, words);
  assert_non_null(strstr(error.message, path.text));
  assert_null(mesh.positions);
}

static inline void assert_size(const struct mesh *mesh, vec3 expected, float tolerance) {
  vec3 low, size;
  mesh_bounds(mesh, low, size);
  glm_vec3_sub(size, low, size);
  require(glm_vec3_distance(size, expected) <= tolerance, "its size is %g × %g × %g", size[0],
          size[1], size[2]);
}

// Of the first material's map, as 0xrrggbbaa.
static inline uint32_t texel_at(const struct mesh *mesh, enum map_kind map, double u, double v) {
  const struct bytes *image = &mesh->materials[0].images[map];
  require(image->size, "it lacks map %d", map);
  int width, height, channels;
  uint8_t *pixels =
      stbi_load_from_memory(image->data, (int)image->size, &width, &height, &channels, 4);
  require(pixels, "the image does not decode");
  const uint8_t *at = pixels + 4 * ((size_t)(v * height) * width + (size_t)(u * width));
  uint32_t texel = (uint32_t)at[0] << 24 | at[1] << 16 | at[2] << 8 | at[3];
  stbi_image_free(pixels);
  return texel;
}

// Orange all over. The name's extension picks the type.
static inline struct path image_file(const char *name, int width, int height) {
  struct path path = scratch_path(name);
  uint8_t(*pixels)[3] = allocate((size_t)width * height, sizeof *pixels);
  for (int i = 0; i < width * height; i++)
    memcpy(pixels[i], (uint8_t[]){255, 128, 0}, sizeof *pixels);
  int written =
      path_has_extension(name, ".tga")   ? stbi_write_tga(path.text, width, height, 3, pixels)
      : path_has_extension(name, ".jpg") ? stbi_write_jpg(path.text, width, height, 3, pixels, 90)
                                         : stbi_write_png(path.text, width, height, 3, pixels, 0);
  free(pixels);
  require(written, "cannot write %s", path.text);
  return path;
}

static inline void assert_texture(const struct mesh *mesh, int width, int height) {
  require(mesh->material_count == 1, "there are %u materials", mesh->material_count);
  const struct bytes *image = &mesh->materials[0].images[MAP_COLOR];
  require(image->size && (image->data[0] == 0x89 || image->data[0] == 0xff), "no PNG or JPEG");
  int size[2], channels;
  uint8_t *pixels =
      stbi_load_from_memory(image->data, (int)image->size, &size[0], &size[1], &channels, 3);
  require(pixels, "the image does not decode");
  assert_int_equal(size[0], width);
  assert_int_equal(size[1], height);
  assert_near(pixels[1], 128, 2);
  stbi_image_free(pixels);
}

#define assert_vec3(vector, x, y, z)                                     \
  (assert_near((vector)[0], x, 3e-3), assert_near((vector)[1], y, 3e-3), \
   assert_near((vector)[2], z, 3e-3))

// The first corner at that position.
static inline const struct corner *corner_at(const struct mesh *mesh, float x, float y, float z) {
  for (uint32_t i = 0; i < mesh->triangle_count * 3; i++)
    if (glm_vec3_distance(mesh->positions[mesh->triangles[i / 3][i % 3]], (vec3){x, y, z}) < 1e-5)
      return &mesh->corners[i / 3][i % 3];
  fail_at(__FILE__, __LINE__, "no corner at %g %g %g", x, y, z);
}
