#include "sim/isosurface/field.h"

#include "protocol/support/memory.h"

struct field field_create(struct gpu *gpu, const vec3 middle, const vec3 size, int cells) {
  struct field field = {.spacing = glm_vec3_max((float *)size) / (float)cells};
  for (int axis = 0; axis < 3; axis++) {
    int count = (int)fmaxf(ceilf(size[axis] / field.spacing - 1e-3f), 0);
    field.samples[axis] = count + 1;
    field.origin[axis] = middle[axis] - field.spacing * (float)count / 2;
  }
  field.texture = field_image(gpu, field.samples, GL_R32F);
  return field;
}

GLuint field_image(struct gpu *gpu, const int samples[3], GLenum format) {
  if (gpu_failed(gpu))
    return 0;
  bool whole = format != GL_R32F;
  void *zeros = allocate((size_t)samples[0] * samples[1] * samples[2], 4);
  GLuint texture;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_3D, texture);
  glTexStorage3D(GL_TEXTURE_3D, 1, format, samples[0], samples[1], samples[2]);
  glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
  glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 0, samples[0], samples[1], samples[2],
                  whole ? GL_RED_INTEGER : GL_RED, whole ? GL_UNSIGNED_INT : GL_FLOAT, zeros);
  free(zeros);
  return texture;
}

void field_fill(const struct field *field, const float *values) {
  if (!field->texture)
    return;
  glBindTexture(GL_TEXTURE_3D, field->texture);
  glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 0, field->samples[0], field->samples[1],
                  field->samples[2], GL_RED, GL_FLOAT, values);
}

void field_bind(const struct field *field) {
  glBindImageTexture(FIELD_UNIT, field->texture, 0, GL_TRUE, 0, GL_READ_WRITE, GL_R32F);
}
