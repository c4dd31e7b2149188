// Unpacks a glTF primitive that Draco compressed. Draco's interface is C++, so Assimp does it, from
// a file that holds nothing else.
#pragma once

#include "sim/import/gltf_file.h"

#include <assimp/scene.h>

// Zero is a primitive that is not compressed.
struct draco {
  const struct aiScene *scene;
  const struct aiMesh *mesh;
  const char *names[AI_MAX_NUMBER_OF_COLOR_SETS]; // of the attributes that lie in its colour sets
};

// Takes the position, and those of the NULL-ended `names` that are compressed. Call draco_free
// whether it succeeds or not.
bool draco_unpack(struct draco *draco, struct gltf *gltf, const cJSON *primitive,
                  const char *const *names, struct error *error);
void draco_free(struct draco *draco);

// `width` doubles for each vertex, which the caller frees, or NULL if it was not compressed.
void *draco_attribute(const struct draco *draco, const char *name, size_t width);
