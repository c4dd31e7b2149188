// A material's image, from inside the model or from a side file.
#pragma once

#include "sim/import/source.h"

#include <assimp/scene.h>

// Gives a PNG or JPEG file that decodes and is within the size limit. When there is none, it warns
// and leaves `image` empty.
void texture_load(const struct source *source, const struct aiScene *scene, const char *name,
                  struct bytes *image);
