// A glTF 2 file: its JSON, and the bytes and numbers that it refers to. Assimp is not used for it,
// as it misreads most of what today's tools write. Errors leave the file's name to the caller.
#pragma once

#include "protocol/support/json.h"
#include "sim/import/model_file.h"

enum gltf_list {
  GLTF_ACCESSORS,
  GLTF_BUFFERS,
  GLTF_VIEWS,
  GLTF_IMAGES,
  GLTF_MATERIALS,
  GLTF_MESHES,
  GLTF_NODES,
  GLTF_SAMPLERS,
  GLTF_SCENES,
  GLTF_SKINS,
  GLTF_TEXTURES,
  GLTF_LISTS,
};

struct gltf {
  struct model_file *input;
  struct json_document document;
  struct reader binary; // a GLB file's own buffer
  const cJSON **items[GLTF_LISTS];
  int counts[GLTF_LISTS];
  struct bytes *buffers, *unpacked_views; // filled when first needed
};

// This one's errors name the file. Call gltf_close whether it succeeds or not.
bool gltf_open(struct gltf *gltf, struct model_file *input, struct error *error);
void gltf_close(struct gltf *gltf);

// The index that `reference` holds, or -1 with an error if the list has no such item.
int gltf_index(const struct gltf *gltf, enum gltf_list list, const cJSON *reference,
               struct error *error);

// Likewise, the item or NULL.
const cJSON *gltf_item(const struct gltf *gltf, enum gltf_list list, const cJSON *reference,
                       struct error *error);

const cJSON *gltf_extension(const cJSON *object, const char *name);

// A whole number from 0 to 2³² − 1, and 0 if it is absent.
bool gltf_size(const cJSON *object, const char *key, size_t *size, struct error *error);

// Appends what a "data:" URI holds.
bool gltf_decode_uri(const char *uri, struct bytes *out, struct error *error);

// A buffer view's bytes, which last as long as the file is open.
bool gltf_view(struct gltf *gltf, const cJSON *reference, struct reader *view, struct error *error);
