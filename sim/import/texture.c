#include "sim/import/texture.h"

#include "sim/import/image.h"
#include "sim/import/reply.h"
#include "sim/import/side_file.h"

#include <string.h>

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

void texture_load(const struct source *source, const struct aiScene *scene, const char *name,
                  struct bytes *image) {
  struct pixels pixels;
  struct error error;
  if (!fetch(source, scene, name, image, &error) ||
      !image_decode(image, 0, IMAGE_SIDE_LIMIT, &pixels, &error)) {
    reply_warning("texture \"%s\" is left out: %s", name, error.message);
    bytes_free(image);
    return;
  }
  int width = pixels.width, height = pixels.height;
  image_make_fit_for_web(image, &pixels);
  if (pixels.width != width || pixels.height != height)
    reply_warning("texture \"%s\" is scaled down from %d × %d to %d × %d", name, width, height,
                  pixels.width, pixels.height);
  free(pixels.data);
}
