#include "sim/import/assimp_materials.h"

#include "protocol/support/memory.h"
#include "sim/import/material_library.h"
#include "sim/import/reply.h"

#include <string.h>

const void *assimp_metadata(const struct aiScene *scene, const char *key,
                            enum aiMetadataType type) {
  const struct aiMetadata *metadata = scene->mMetaData;
  for (unsigned i = 0; metadata && i < metadata->mNumProperties; i++)
    if (!strcmp(metadata->mKeys[i].data, key) && metadata->mValues[i].mType == type)
      return metadata->mValues[i].mData;
  return NULL;
}

static bool is_from_blender(const struct aiScene *scene) {
  const struct aiString *program = assimp_metadata(scene, "SourceAsset_Generator", AI_AISTRING);
  return program && strstr(program->data, "Blender");
}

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
    const char *stored_name = scene->mTextures[i]->mFilename.data;
    if (!strcmp(stored_name, name))
      return scene->mTextures[i];
    if (!strcasecmp(last_part(stored_name), last_part(name)))
      namesake = scene->mTextures[i];
  }
  return namesake;
}

static bool fetch(const struct texture_store *store, const char *name, struct bytes *file,
                  struct error *error) {
  // These formats embed whole files, which Assimp marks with no height and their size as width.
  const struct aiTexture *embedded = find_embedded(store->context, name);
  if (!embedded || embedded->mHeight || !embedded->mWidth)
    return texture_fetch_side_file(store, name, file, error);
  bytes_append(file, embedded->pcData, embedded->mWidth);
  return true;
}

struct materials assimp_materials(const struct model_file *input, const struct aiScene *scene,
                                  struct mesh *mesh) {
  return (struct materials){{input, fetch, (void *)scene}, mesh};
}

// Leaves `color` as it is if the material has none.
static void read_color(const struct aiMaterial *material, const char *key, unsigned type,
                       unsigned index, vec3 color) {
  struct aiColor4D given = {color[0], color[1], color[2], 1};
  aiGetMaterialColor(material, key, type, index, &given);
  glm_vec3_copy((vec3){given.r, given.g, given.b}, color);
}

static bool is_in_file(const struct model_file *input, const struct aiMaterial *material) {
  struct aiString name = {0};
  aiGetMaterialString(material, AI_MATKEY_NAME, &name);
  vec3 color = {1, 1, 1};
  read_color(material, AI_MATKEY_COLOR_DIFFUSE, color);
  switch (input->format->materials) {
  case MATERIALS_IN_LIBRARY:
    return material_library_defines(input, name.data);
  case MATERIALS_NAMED:
    return strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) != 0 && strcmp(name.data, "%%%DEFAULT") != 0;
  case MATERIALS_NOT_GREY:
    return !glm_vec3_eq_all(color);
  default:
    return false;
  }
}

static void read_uv_transform(const struct aiMaterial *material, enum aiTextureType type,
                              struct uv_choice *uv) {
  const struct aiMaterialProperty *property;
  struct aiUVTransform transform;
  if (aiGetMaterialProperty(material, AI_MATKEY_UVTRANSFORM(type, 0), &property) != AI_SUCCESS ||
      property->mDataLength != sizeof transform)
    return;
  memcpy(&transform, property->mData, sizeof transform);
  if (transform.mRotation != 0) {
    reply_warning("a texture is rotated by its material, which is not followed");
    return;
  }
  glm_vec2_copy((vec2){transform.mScaling.x, transform.mScaling.y}, uv->scale);
  glm_vec2_copy((vec2){transform.mTranslation.x, transform.mTranslation.y}, uv->offset);
}

enum { OPACITY = MAP_KINDS };

// The first texture found says where they all lie.
static void read_textures(const struct aiScene *scene, const struct aiMaterial *material,
                          struct aiString names[MAP_KINDS + 1], struct uv_choice *uv) {
  static const struct {
    enum aiTextureType type;
    int map;
  } slots[] = {
      {aiTextureType_DIFFUSE, MAP_COLOR},
      {aiTextureType_BASE_COLOR, MAP_COLOR},
      {aiTextureType_NORMALS, MAP_NORMAL},
      {aiTextureType_NORMAL_CAMERA, MAP_NORMAL},
      {aiTextureType_HEIGHT, MAP_NORMAL}, // where many programs put normal maps
      {aiTextureType_DIFFUSE_ROUGHNESS, MAP_ROUGHNESS},
      {aiTextureType_SHININESS, MAP_ROUGHNESS}, // where Blender, alone, puts roughness
      {aiTextureType_EMISSIVE, MAP_EMISSION},
      {aiTextureType_EMISSION_COLOR, MAP_EMISSION},
      {aiTextureType_OPACITY, OPACITY},
  };
  bool placed = false;
  for (size_t i = 0; i < COUNT_OF(slots); i++) {
    struct aiString *name = &names[slots[i].map];
    unsigned set = 0;
    if (name->data[0] || (slots[i].type == aiTextureType_SHININESS && !is_from_blender(scene)) ||
        aiGetMaterialTexture(material, slots[i].type, 0, name, NULL, &set, NULL, NULL, NULL,
                             NULL) != AI_SUCCESS ||
        placed)
      continue;
    placed = true;
    uv->set = set < AI_MAX_NUMBER_OF_TEXTURECOORDS ? set : 0;
    read_uv_transform(material, slots[i].type, uv);
  }
}

static void settle_color(const struct model_file *input, const struct aiScene *scene, bool textured,
                         vec3 color) {
  const struct format *format = input->format;
  // Exporters write black to mean that the texture alone counts.
  if (textured && (format->texture_replaces_color || glm_vec3_eq(color, 0)))
    glm_vec3_one(color);
  bool linear = format->colors == COLORS_LINEAR ||
                (format->colors == COLORS_LINEAR_FROM_BLENDER && is_from_blender(scene));
  for (int i = 0; !linear && i < 3; i++)
    color[i] = srgb_to_linear(color[i]);
}

bool assimp_material_add(struct materials *materials, unsigned number, uint32_t *index,
                         struct uv_choice *uv, struct error *error) {
  const struct model_file *input = materials->store.input;
  const struct aiScene *scene = materials->store.context;
  if (number >= scene->mNumMaterials)
    return model_file_refuse_format(input, "a mesh uses a material that it lacks", error);
  const struct aiMaterial *material = scene->mMaterials[number];
  struct named_material named = PLAIN_NAMED_MATERIAL;
  struct aiString names[MAP_KINDS + 1] = {0};
  *uv = (struct uv_choice){.scale = {1, 1}};
  if (is_in_file(input, material)) {
    materials->any_in_file = true;
    read_color(material, AI_MATKEY_COLOR_DIFFUSE, named.material.color);
    read_color(material, AI_MATKEY_COLOR_EMISSIVE, named.material.emission);
    read_textures(scene, material, names, uv);
  }
  for (int map = 0; map < MAP_KINDS; map++)
    named.names[map] = names[map].data;
  if (input->texture_name[0])
    named.names[MAP_COLOR] = input->texture_name;
  named.opacity_name = names[OPACITY].data;
  named.blends = named.opacity_name[0];
  named.material.cutoff = named.blends ? 0.5f : 0;
  settle_color(input, scene, named.names[MAP_COLOR][0], named.material.color);
  settle_color(input, scene, named.names[MAP_EMISSION][0], named.material.emission);
  return materials_add(materials, named, index, error) || REFUSE_IN(error, "%s", input->path);
}
