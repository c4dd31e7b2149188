#include "sim/import/gltf_draco.h"

#include "protocol/support/memory.h"
#include "sim/import/gltf_accessor.h"

#include <assimp/cimport.h>
#include <stdio.h>
#include <string.h>

enum { SHORT = 5123, LONG = 5125, FLOAT = 5126 };

// The small file's lists, as they are printed.
struct lists {
  struct bytes accessors, attributes, draco_ids;
  int count;
  size_t vertex_count;
};

// Draco turns any attribute into floats, and scales those that it knows to be normalised.
static bool add_attribute(struct lists *lists, const struct gltf *gltf, const cJSON *primitive,
                          const cJSON *ids, const char *name, const char *new_name,
                          struct error *error) {
  const cJSON *accessor =
      gltf_item(gltf, GLTF_ACCESSORS, json_get(json_get(primitive, "attributes"), name), error);
  size_t count, id;
  if (!accessor || !gltf_size(accessor, "count", &count, error) ||
      !gltf_size(ids, name, &id, error))
    return false;
  const char *type = json_text(accessor, "type", ""), *comma = lists->count ? "," : "";
  if (count > GLTF_COUNT_LIMIT || strlen(type) != 4 || strncmp(type, "VEC", 3) != 0)
    return REFUSE(error, ERROR_BAD_FILE, "its %s has a bad type or count", name);
  lists->vertex_count = count;
  bytes_print(&lists->accessors, ",{\"componentType\":%d,\"count\":%zu,\"type\":\"%s\"}", FLOAT,
              count, type);
  bytes_print(&lists->attributes, "%s\"%s\":%d", comma, new_name, ++lists->count);
  bytes_print(&lists->draco_ids, "%s\"%s\":%zu", comma, new_name, id);
  return true;
}

static void append_chunk(struct bytes *file, const char *type, struct reader data, char padding) {
  size_t size = (data.size + 3) / 4 * 4;
  bytes_append_number(file, size, 4);
  bytes_append(file, type, 4);
  bytes_append(file, data.data, data.size);
  memset(bytes_extend(file, size - data.size), padding, size - data.size);
}

static const struct aiScene *import(const struct lists *lists, size_t index_count,
                                    struct reader packed) {
  // Assimp 5.2 loses long indices, so they are asked for only where short ones cannot do.
  int index_type = lists->vertex_count <= UINT16_MAX + 1 ? SHORT : LONG;
  struct bytes json = {0}, file = {0};
  bytes_print(&json,
              "{\"asset\":{\"version\":\"2.0\"},\"scene\":0,\"scenes\":[{\"nodes\":[0]}],"
              "\"extensionsUsed\":[\"KHR_draco_mesh_compression\"],\"nodes\":[{\"mesh\":0}],"
              "\"extensionsRequired\":[\"KHR_draco_mesh_compression\"],"
              "\"meshes\":[{\"primitives\":[{\"indices\":0,\"attributes\":{%s},\"extensions\":"
              "{\"KHR_draco_mesh_compression\":{\"bufferView\":0,\"attributes\":{%s}}}}]}],"
              "\"accessors\":[{\"componentType\":%d,\"count\":%zu,\"type\":\"SCALAR\"}%s],"
              "\"bufferViews\":[{\"buffer\":0,\"byteLength\":%zu}],"
              "\"buffers\":[{\"byteLength\":%zu}]}",
              lists->attributes.data, lists->draco_ids.data, index_type, index_count,
              lists->accessors.data, packed.size, packed.size);
  bytes_append(&file, "glTF\2\0\0\0\0\0\0\0", 12);
  append_chunk(&file, "JSON", (struct reader){json.data, json.size}, ' ');
  append_chunk(&file, "BIN", packed, 0);
  memcpy(file.data + 8, &(uint32_t){(uint32_t)file.size}, 4);
  const struct aiScene *scene =
      aiImportFileFromMemory((const char *)file.data, (unsigned)file.size, 0, "glb");
  bytes_free(&json);
  bytes_free(&file);
  return scene;
}

bool draco_unpack(struct draco *draco, struct gltf *gltf, const cJSON *primitive,
                  const char *const *names, struct error *error) {
  *draco = (struct draco){0};
  const cJSON *packing = gltf_extension(primitive, "KHR_draco_mesh_compression");
  if (!packing)
    return true;
  const cJSON *ids = json_get(packing, "attributes");
  const cJSON *indices = gltf_item(gltf, GLTF_ACCESSORS, json_get(primitive, "indices"), error);
  struct reader packed;
  struct lists lists = {0};
  size_t index_count;
  bool ok = indices && gltf_size(indices, "count", &index_count, error) &&
            gltf_view(gltf, json_get(packing, "bufferView"), &packed, error) &&
            add_attribute(&lists, gltf, primitive, ids, "POSITION", "POSITION", error);
  // Assimp passes colour sets on untouched, so all else travels as those.
  for (int set = 0; ok && *names && set < AI_MAX_NUMBER_OF_COLOR_SETS; names++) {
    if (!json_get(ids, *names))
      continue;
    char new_name[24];
    snprintf(new_name, sizeof new_name, "COLOR_%d", set);
    draco->names[set++] = *names;
    ok = add_attribute(&lists, gltf, primitive, ids, *names, new_name, error);
  }
  if (ok) {
    draco->scene = import(&lists, index_count, packed);
    draco->mesh = draco->scene && draco->scene->mNumMeshes ? draco->scene->mMeshes[0] : NULL;
    ok = (draco->mesh && draco->mesh->mVertices) ||
         REFUSE(error, ERROR_BAD_FILE,
                "its KHR_draco_mesh_compression data cannot be read (%.200s); export it without",
                aiGetErrorString());
  }
  bytes_free(&lists.accessors);
  bytes_free(&lists.attributes);
  bytes_free(&lists.draco_ids);
  return ok;
}

void draco_free(struct draco *draco) {
  aiReleaseImport(draco->scene);
}

void *draco_attribute(const struct draco *draco, const char *name, size_t width) {
  if (!draco->mesh)
    return NULL;
  bool position = !strcmp(name, "POSITION");
  const float *floats = position ? &draco->mesh->mVertices->x : NULL;
  for (int set = 0; set < AI_MAX_NUMBER_OF_COLOR_SETS; set++)
    if (draco->names[set] && !strcmp(draco->names[set], name))
      floats = (const float *)draco->mesh->mColors[set];
  if (!floats)
    return NULL;
  double *out = allocate(draco->mesh->mNumVertices, width * sizeof *out);
  for (size_t i = 0; i < draco->mesh->mNumVertices * width; i++)
    out[i] = floats[i / width * (position ? 3 : 4) + i % width];
  return out;
}
