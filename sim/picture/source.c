#include "sim/picture/source.h"

void picture_image_fill(struct picture_image *image, struct gpu *gpu, const uint8_t *texels) {
  if (!image->texture)
    image->texture = gpu_texture(gpu, GL_RGBA8, image->columns, image->rows, GL_LINEAR);
  if (gpu_failed(gpu))
    return;
  glBindTexture(GL_TEXTURE_2D, image->texture);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, image->columns, image->rows, GL_RGBA, GL_UNSIGNED_BYTE,
                  texels);
  image->version++;
}
