// Each texel's place and normal in the room, on the GPU.
#include "sim/picture/picture.h"
#include "sim/picture/texels.h"

#include <string.h>

struct picture_places {
  struct picture_surface own, placed; // in the objects' spaces, and in the room
  struct kernel *place;
  GLuint pose_buffer;
  float poses[OBJECT_LIMIT][16];
};

static struct picture_surface create_textures(const struct picture *picture) {
  struct gpu *gpu = picture->simulation->gpu;
  return (struct picture_surface){
      gpu_texture(gpu, GL_RGBA32F, picture->columns, picture->rows, GL_NEAREST),
      gpu_texture(gpu, GL_RGBA16F, picture->columns, picture->rows, GL_NEAREST)};
}

static struct picture_places *create_places(const struct picture *picture) {
  struct gpu *gpu = picture->simulation->gpu;
  struct picture_places *places = allocate(1, sizeof *places);
  *places = (struct picture_places){create_textures(picture), create_textures(picture),
                                    kernel_load(gpu, "picture/place.comp", NULL),
                                    gpu_buffer(gpu, sizeof places->poses, NULL)};
  if (gpu_failed(gpu))
    return places;
  size_t count = (size_t)picture->columns * picture->rows;
  struct picture_texel *texels = picture_texels(&picture->layout, picture->columns, picture->rows);
  float(*values)[4] = allocate(count, sizeof *values);
  for (int half = 0; half < 2; half++) {
    for (size_t i = 0; i < count; i++) {
      glm_vec3_copy(half ? texels[i].normal : texels[i].point, values[i]);
      values[i][3] = texels[i].object;
    }
    glBindTexture(GL_TEXTURE_2D, half ? places->own.normals : places->own.points);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, picture->columns, picture->rows, GL_RGBA, GL_FLOAT,
                    values);
  }
  free(values);
  free(texels);
  return places;
}

struct picture_surface picture_surface(struct picture *picture) {
  ASSERT_CURRENT(picture->simulation->gpu);
  if (!picture->places)
    picture->places = create_places(picture);
  struct picture_places *places = picture->places;
  const struct picture_layout *layout = &picture->layout;
  bool moved = false;
  for (int i = 0; i < LARGER(layout->count, 1); i++) {
    mat4 identity = GLM_MAT4_IDENTITY_INIT;
    const vec4 *pose = layout->count ? layout->objects[i].object->to_world : (const vec4 *)identity;
    for (int k = 0; k < 16; k++) {
      moved |= places->poses[i][k] != pose[k / 4][k % 4];
      places->poses[i][k] = pose[k / 4][k % 4];
    }
  }
  if (!moved || gpu_failed(picture->simulation->gpu))
    return places->placed;
  gpu_write(places->pose_buffer, 0, sizeof places->poses, places->poses);
  glBindImageTexture(0, places->own.points, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA32F);
  glBindImageTexture(1, places->own.normals, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA16F);
  glBindImageTexture(2, places->placed.points, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA32F);
  glBindImageTexture(3, places->placed.normals, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA16F);
  kernel_run_grid(places->place, (uint32_t)picture->columns, (uint32_t)picture->rows, 1,
                  BUFFERS(places->pose_buffer));
  return places->placed;
}
