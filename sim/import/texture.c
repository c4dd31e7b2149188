#include "sim/import/texture.h"

#include "protocol/support/memory.h"
#include "sim/import/reply.h"
#include "sim/import/side_file.h"

#include <stb_image.h>
#include <stb_image_resize.h>
#include <stb_image_write.h>
#include <string.h>

enum { JPEG_QUALITY = 92 };

struct pixels {
  uint8_t *data;
  int width, height, channels;
};

static const char *last_part(const char *path) {
  const char *name = path_name(path), *backslash = strrchr(name, '\\');
  return backslash ? backslash + 1 : name;
}

// Assimp names one "*3", or by the file that it came from.
static const struct aiTexture *find_embedded(const struct aiScene *scene, const char *name) {
  if (name[0] == '*') {
    unsigned long index = strtoul(name + 1, NULL, 10);
    return index < scene->mNumTextures ? scene->mTextures[index] : NULL;
  }
  const struct aiTexture *namesake = NULL;
  for (unsigned i = 0; i < scene->mNumTextures; i++) {
    const char *origin = scene->mTextures[i]->mFilename.data;
    if (!strcmp(origin, name))
      return scene->mTextures[i];
    if (!strcasecmp(last_part(origin), last_part(name)))
      namesake = scene->mTextures[i];
  }
  return namesake;
}

static bool fetch(const struct source *source, const struct aiScene *scene, const char *name,
                  struct bytes *image, struct error *error) {
  // These formats embed whole files, which Assimp marks with no height and their size as width.
  const struct aiTexture *embedded = find_embedded(scene, name);
  if (embedded && !embedded->mHeight && embedded->mWidth) {
    bytes_append(image, embedded->pcData, embedded->mWidth);
    return true;
  }
  char path[PATH_CAPACITY];
  if ((source->library_path[0] &&
       side_file_find(source->library_path, name, SIDE_FILE_ANYWHERE, path)) ||
      side_file_find(source->path, name, SIDE_FILE_ANYWHERE, path))
    return file_read(path, MODEL_FILE_LIMIT, image, error);
  return REFUSE(error, ERROR_NOT_FOUND, "it is missing; put it beside the model");
}

static bool decode(const struct bytes *image, struct pixels *pixels, struct error *error) {
  if (!stbi_info_from_memory(image->data, (int)image->size, &pixels->width, &pixels->height,
                             &pixels->channels))
    return REFUSE(error, ERROR_BAD_FILE, "it is not a PNG, JPEG, BMP, TGA, GIF, PSD or PNM image");
  if (LARGER(pixels->width, pixels->height) > MODEL_IMAGE_SIDE_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "its %d × %d pixels are over the limit of %d a side",
                  pixels->width, pixels->height, MODEL_IMAGE_SIDE_LIMIT);
  pixels->data = stbi_load_from_memory(image->data, (int)image->size, &pixels->width,
                                       &pixels->height, &pixels->channels, 0);
  return pixels->data ||
         REFUSE(error, ERROR_BAD_FILE, "it is damaged or cut short (%s)", stbi_failure_reason());
}

static struct pixels shrink(const struct pixels *large) {
  double scale = (double)MODEL_TEXTURE_SIDE_LIMIT / LARGER(large->width, large->height);
  struct pixels small = {.width = (int)fmax(round(large->width * scale), 1),
                         .height = (int)fmax(round(large->height * scale), 1),
                         .channels = large->channels};
  small.data = allocate((size_t)small.width * small.height, small.channels);
  int alpha = small.channels % 2 ? STBIR_ALPHA_CHANNEL_NONE : small.channels - 1;
  stbir_resize_uint8_srgb(large->data, large->width, large->height, 0, small.data, small.width,
                          small.height, 0, small.channels, alpha, 0);
  return small;
}

static void append_encoded(void *image, void *data, int size) {
  bytes_append(image, data, (size_t)size);
}

static void encode(const struct pixels *pixels, bool jpeg, struct bytes *image) {
  image->size = 0;
  if (jpeg)
    stbi_write_jpg_to_func(append_encoded, image, pixels->width, pixels->height, pixels->channels,
                           pixels->data, JPEG_QUALITY);
  else
    stbi_write_png_to_func(append_encoded, image, pixels->width, pixels->height, pixels->channels,
                           pixels->data, 0);
}

static bool starts_with(const struct bytes *image, const char *magic) {
  return image->size >= strlen(magic) && !memcmp(image->data, magic, strlen(magic));
}

void texture_load(const struct source *source, const struct aiScene *scene, const char *name,
                  struct bytes *image) {
  struct pixels pixels;
  struct error error;
  if (!fetch(source, scene, name, image, &error) || !decode(image, &pixels, &error)) {
    reply_warning("texture \"%s\" is left out: %s", name, error.message);
    bytes_free(image);
    return;
  }
  bool jpeg = starts_with(image, "\xff\xd8");
  if (LARGER(pixels.width, pixels.height) > MODEL_TEXTURE_SIDE_LIMIT) {
    struct pixels small = shrink(&pixels);
    reply_warning("texture \"%s\" is scaled down from %d × %d to %d × %d", name, pixels.width,
                  pixels.height, small.width, small.height);
    encode(&small, jpeg, image);
    free(small.data);
  } else if (!jpeg && !starts_with(image, "\x89PNG")) {
    encode(&pixels, false, image);
  }
  stbi_image_free(pixels.data);
}
